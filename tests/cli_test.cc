// The commands as a user runs them, with good input and with bad.

#include "tests/support/cli.h"

#include <gtest/gtest.h>

#include <string>

#include "absl/strings/match.h"
#include "tests/support/server_process.h"

namespace stablemate {
namespace {

using absl::StrContains;

Json PlayerOptimal() {
  return {{"ann", "north"}, {"bo", "east"}, {"cy", "south"}, {"dee", "west"}};
}

Words Learn(const Words& more = {}) {
  return OnExample("learn") + Words{"--algorithm", "improved"} + more;
}

Words CreateDemo(const ServerProcess& server) {
  return Words{"study",        "create",      "demo",    "--market",
               kExampleMarket, "--algorithm", "improved"} +
         server.flag();
}

Words ShowDemo(const ServerProcess& server) {
  return Words{"study", "show", "demo"} + server.flag();
}

Words AnswerDemo(const std::string& address, const std::string& means) {
  return {"oracle", "--server", address, "--study", "demo", "--means", means};
}

// Without what only a study on a server has.
Json Anonymous(Json result) {
  EXPECT_EQ(result.erase("study") + result.erase("created"), 2);
  return result;
}

TEST(LearnTest, EveryAlgorithmLearnsTheExample) {
  for (const Words& algorithm :
       {Words{"naive", "--min-gap", "0.2"}, Words{"uniform"},
        Words{"elimination"}, Words{"improved"}, Words{"adaptive"},
        Words{"certified"}}) {
    SCOPED_TRACE(algorithm[0]);
    const Words learn = OnExample("learn") + Words{"--algorithm"} + algorithm;
    const Json result = RunForJson(learn);
    EXPECT_EQ(result.at("status"), "certified");
    EXPECT_EQ(result.at("matching"), PlayerOptimal());
    for (const char* count : {"matchings", "rounds", "batches", "rewards"}) {
      EXPECT_TRUE(result.at(count).is_number_integer()) << count;
      EXPECT_GT(result.at(count), 0) << count;
    }
    EXPECT_EQ(RunForJson(learn + Words{"--in-process"}), result);
  }
}

TEST(LearnTest, NaiveSpendsWhatItsFormulaSays) {
  const Json result = RunForJson(
      OnExample("learn") + Words{"--algorithm", "naive", "--min-gap", "0.2"});
  // K * ceil(2 ln(2KN / delta) / gap^2), where 2 ln(320) / 0.04 is 288.4.
  EXPECT_EQ(result.at("matchings"), 4 * 289);
}

TEST(HealthTest, SaysWhetherAServerIsServing) {
  ServerProcess server;
  const Ending ending = RunCli(Words{"health"} + server.flag());
  EXPECT_EQ(ending.exit_code, 0);
  EXPECT_EQ(ending.out + ending.err, "serving\n");
  server.Stop();
  EXPECT_TRUE(
      FailedWith(RunCli(Words{"health"} + server.flag()), 1, "cannot reach"));
}

TEST(LearnTest, PrintsATableTheGuaranteeAndTheCost) {
  Process learn = StartCli(OnExample("learn"));
  const Ending ending = learn.Wait();
  EXPECT_EQ(ending.exit_code, 0);
  EXPECT_EQ(std::ranges::count(ending.err, '\n'), 2) << "one for each file";
  EXPECT_EQ(AfterReadings(ending.err), "");
  for (const char* text : {"\nann     north  0.", "\ndee     west   0.",
                           "with probability at least 0.9", "\nCost: "})
    EXPECT_TRUE(StrContains(ending.out, text)) << text << "\n" << ending;
  EXPECT_TRUE(learn.home().empty());
}

TEST(LearnTest, TheSeedDecidesTheRunWhereverItTakesPlace) {
  const ServerProcess server;
  const Json result = RunForJson(Learn({"--seed", "7", "--in-process"}));
  EXPECT_EQ(Anonymous(RunForJson(Learn({"--seed", "7"}) + server.flag())),
            result);
  EXPECT_NE(RunForJson(Learn({"--seed", "8"})).at("estimates"),
            result.at("estimates"));
}

TEST(LearnTest, ReadsEitherFileFromStandardInput) {
  const Json result = RunForJson(Learn());
  const auto piped = [](const char* market, const char* means,
                        const char* input) {
    return RunForJson({"learn", "--algorithm", "improved", "--market", market,
                       "--means", means},
                      0, {.input = ReadFile(input)});
  };
  EXPECT_EQ(piped(kExampleMarket, "-", kExampleMeans), result);
  EXPECT_EQ(piped("-", kExampleMeans, kExampleMarket), result);
}

TEST(LearnTest, ReplaysALogInTheUsersUnitsAndMapsTheUnmatchedToNull) {
  const TempFolder folder;
  const std::string market = folder.Write(
      "market.csv", "arm,choice 1,choice 2\nnorth,ann,bo\nsouth,ann\n");
  const std::string log = folder.Write("log.csv",
                                       "player,arm,reward\nann,north,8\nann,"
                                       "north,10\nann,south,2\nbo,north,5\n");
  const Json result = RunForJson(
      {"learn", "--market", market, "--replay", log, "--reward-range", "0,10"});
  EXPECT_EQ(result.at("matching"), (Json{{"ann", "north"}, {"bo", nullptr}}));
  EXPECT_EQ(result.at("unmatched"), (Json{{"bo", "outranked"}}));
  EXPECT_NEAR(result.at("estimates").at("ann").at("mean"), 9, 1);
}

TEST(LearnTest, ASpentBudgetGivesTheBestGuessAndExitCode3) {
  const Words learn = Learn({"--max-matchings", "20"});
  const Json result = RunForJson(learn, 3);
  EXPECT_EQ(result.at("status"), "budget_exhausted");
  EXPECT_EQ(result.at("matchings"), 20);
  EXPECT_EQ(result.at("matching").size(), 4);
  EXPECT_EQ(RunForJson(learn + Words{"--in-process"}, 3), result);
  EXPECT_TRUE(StrContains(RunCli(learn).out, "Not certified"));
}

TEST(SolveTest, FindsEitherSidesOptimum) {
  EXPECT_EQ(RunForJson(OnExample("solve")).at("matching"), PlayerOptimal());
  EXPECT_EQ(
      RunForJson(OnExample("solve") + Words{"--optimal-for", "arms"})
          .at("matching"),
      (Json{
          {"ann", "east"}, {"bo", "north"}, {"cy", "west"}, {"dee", "south"}}));
  EXPECT_TRUE(StrContains(RunCli(OnExample("solve")).out, "ann     north"));
}

TEST(GenerateTest, WritesARepeatableMarketThatLearnAndSolveAgreeOn) {
  const TempFolder folder;
  const auto generate = [&](const std::string& name, const char* seed) {
    const std::string out = folder.PathOf(name);
    EXPECT_EQ(RunCli({"generate", "--players", "3", "--arms", "4", "--setting",
                      "2", "--seed", seed, "--out", out})
                  .exit_code,
              0);
    return ReadFile(out + "/market.csv") + ReadFile(out + "/means.csv");
  };
  const std::string first = generate("new/folder", "5");
  EXPECT_EQ(generate("same", "5"), first);
  EXPECT_NE(generate("other", "6"), first);
  const Words files = {"--market", folder.PathOf("same/market.csv"), "--means",
                       folder.PathOf("same/means.csv")};
  const Json solved = RunForJson(Words{"solve"} + files).at("matching");
  EXPECT_EQ(solved.size(), 3);
  EXPECT_EQ(RunForJson(Words{"learn", "--in-process"} + files).at("matching"),
            solved);
}

TEST(StudyTest, CreateOracleAndShowTogetherEqualLearn) {
  const ServerProcess server;
  EXPECT_TRUE(StrContains(RunCli(CreateDemo(server)).out,
                          "study demo is running: 4 players, 4 arms"));
  EXPECT_EQ(RunForJson(ShowDemo(server)).at("status"), "running");
  const Ending oracle = RunCli(AnswerDemo(server.address(), kExampleMeans) +
                               Words{"--seed", "3"});
  EXPECT_EQ(oracle.exit_code, 0) << oracle;
  EXPECT_EQ(Anonymous(RunForJson(ShowDemo(server))),
            RunForJson(Learn({"--seed", "3"})));
  EXPECT_EQ(RunForJson(CreateDemo(server)).at("status"), "certified");
}

TEST(StudyTest, MistakesAreNamedAndChangeNothing) {
  const ServerProcess server;
  EXPECT_TRUE(FailedWith(RunCli(ShowDemo(server)), 2, "no study \"demo\""));
  EXPECT_TRUE(FailedWith(RunCli(AnswerDemo(server.address(), kExampleMeans)), 2,
                         "no study \"demo\""));
  RunForJson(CreateDemo(server));
  const Json before = RunForJson(ShowDemo(server));

  EXPECT_TRUE(FailedWith(RunCli(CreateDemo(server) + Words{"--delta", "0.2"}),
                         2, "already exists with other settings"));
  const auto answer = [&](const std::string& rows) {
    return RunCli(AnswerDemo(server.address(), "-"),
                  {.input = "player,arm,mean\n" + rows});
  };
  EXPECT_TRUE(FailedWith(answer("ann,north,1.5\n"), 2, ":2: "));
  EXPECT_TRUE(
      FailedWith(answer("ann,north,0.5\n"), 2, "the source has no such pair"));
  EXPECT_EQ(RunForJson(ShowDemo(server)), before);
}

TEST(ServeTest, ASecondServerCannotTakeAnAddressThatIsInUse) {
  const TempFolder folder;
  for (const std::string& listen :
       Words{"127.0.0.1:0", "unix:" + folder.PathOf("socket")}) {
    const ServerProcess first({"--listen", listen});
    RunForJson(CreateDemo(first));
    EXPECT_TRUE(FailedWith(
        RunCli({"serve", "--in-memory", "--listen", first.address()}), 1,
        "cannot listen on \"" + first.address() + "\": the address is in use"));
    EXPECT_EQ(RunForJson(ShowDemo(first)).at("study"), "demo");
  }
}

TEST(ServeTest, ReplacesTheSocketOfAServerThatWasKilled) {
  const TempFolder folder;
  ServerProcess server({"--listen", "unix:" + folder.PathOf("socket")});
  server.Stop(SIGKILL);
  ASSERT_FALSE(folder.empty());
  server.Restart();
  RunForJson(CreateDemo(server));
  EXPECT_EQ(server.Stop(SIGINT).exit_code, 0);
  EXPECT_TRUE(folder.empty());
}

Words TwoRuns(const std::string& out) {
  return {"experiment",    "--sizes=2",
          "--instances=1", "--algorithms=adaptive",
          "--threads=1",   "--out=" + out};
}

TEST(ExperimentTest, WarnsOfFlagsThatHaveNoEffect) {
  const TempFolder folder;
  const std::pair<std::string, const char*> cases[] = {
      {"--tls", "no effect without --servers"},
      {"--token-file=" + folder.Write("token", "word"), "without --servers"},
      {"--tolerance=0.1", "--tolerance has no effect: it is for certified"}};
  for (const auto& [flag, warning] : cases) {
    const Ending ending = RunCli(TwoRuns("-") + Words{flag});
    EXPECT_EQ(ending.exit_code, 0);
    EXPECT_TRUE(StrContains(ending.err, warning)) << ending;
  }
  const Ending used = RunCli({"experiment", "--sizes=2", "--instances=1",
                              "--tolerance=0.1", "--out=-"});
  EXPECT_EQ(used.exit_code, 0);
  EXPECT_FALSE(StrContains(used.err, "warning")) << used;
}

TEST(ExperimentTest, AnIncompleteMergeCountsWhatIsMissing) {
  EXPECT_TRUE(
      FailedWith(RunCli(TwoRuns("-") + Words{"--merge"}), 1, "2 runs missing"));
}

TEST(ExperimentTest, StudyIdsFollowTheFileAndAreNewForAPipe) {
  const TempFolder folder;
  // The failure to reach a server names the study.
  const auto id = [&folder](const std::string& out) {
    const Ending ending =
        RunCli(TwoRuns(out) + Words{"--servers=unix:" + folder.PathOf("none")});
    EXPECT_TRUE(FailedWith(ending, 1, "study sweep-"));
    return ending.err.substr(0, ending.err.find(" on "));
  };
  const std::string first = id(folder.PathOf("x.csv"));
  EXPECT_EQ(id(folder.PathOf("./x.csv")), first);
  EXPECT_NE(id(folder.PathOf("y.csv")), first);
  EXPECT_NE(id("-"), id("-"));
}

TEST(HelpTest, EveryCommandListsItsFlags) {
  const std::pair<Words, const char*> cases[] = {
      {{}, "Exit codes"},           {{"learn"}, "--in-process"},
      {{"solve"}, "--optimal-for"}, {{"generate"}, "--setting"},
      {{"serve"}, "--data-dir"},    {{"oracle"}, "--replay"},
      {{"study"}, "create"},        {{"study", "create"}, "--max-matchings"},
      {{"study", "show"}, "--json"}};
  for (const auto& [command, text] : cases) {
    const Ending ending = RunCli(command + Words{"--help"});
    EXPECT_EQ(ending.exit_code, 0);
    EXPECT_TRUE(StrContains(ending.out, text)) << ending;
  }
}

TEST(BadInputTest, FlagsAreNamed) {
  const Words learn = OnExample("learn");
  const std::pair<Words, const char*> cases[] = {
      {{}, "Usage"},
      {{"lern"}, "\"lern\"; see `stablemate --help`"},
      {{"study", "aks", "demo", "--server", "ADDR"},
       "unexpected argument \"aks\"; see `stablemate study --help`"},
      {learn + Words{"--tolerence", "0.1"}, "argument \"--tolerence\"; see"},
      {learn + Words{"--seed=1", "--seed=2"},
       "--seed was given more than once"},
      {learn + Words{"--delta", "0"}, "between 0 and 1, exclusive, not 0"},
      {learn + Words{"--delta", "1"}, "between 0 and 1, exclusive, not 1"},
      {learn + Words{"--delta", "nan"}, "between 0 and 1, exclusive, not nan"},
      {learn + Words{"--delta", "x"}, "--delta: expected a number, not \"x\""},
      {learn + Words{"--algorithm", "best"}, "unknown algorithm \"best\""},
      {learn + Words{"--algorithm", "naive"}, "naive needs the min gap"},
      {learn + Words{"--reward-range", "1"}, "takes two numbers"},
      {learn + Words{"--reward-range", "1,0"}, "low end first"},
      {learn + Words{"--seed", "-1"}, "--seed: expected a whole number"},
      {learn + Words{"--server", "no port"}, "--server: expected HOST:PORT"},
      {learn + Words{"--study", "demo"}, "needs --server"},
      {{"learn", "--market", kExampleMarket}, "give a source of rewards"},
      {{"learn", "--means", kExampleMeans}, "--market is required"},
      {OnExample("solve") + Words{"--optimal-for", "all"}, "players or arms"},
      {{"serve", "--listen", "no port"}, "expected HOST:PORT"},
      {{"study", "show"}, "ID is required"}};
  for (const auto& [arguments, message] : cases)
    EXPECT_TRUE(FailedWith(RunCli(arguments), 2, message));
}

TEST(BadInputTest, ABadMarketIsNamedWithItsLineAndCreatesNoStudy) {
  const ServerProcess server;
  const TempFolder folder;
  const std::pair<const char*, const char*> cases[] = {
      {"", "m.csv: the file is empty"},
      {"arm,choice 1\n", "m.csv: the market is empty"},
      {"arm,choice 1,choice 2\nnorth,ann,ann\n",
       "m.csv:2: arm \"north\" lists player \"ann\" twice"},
      {"arm,choice 1\nnorth,ann\nnorth,bo\n",
       "m.csv:3: arm \"north\" already has a row, on line 2"}};
  for (const auto& [text, message] : cases) {
    const Words market = {"--market", folder.Write("m.csv", text)};
    for (const Words& command :
         {Words{"learn", "--means", kExampleMeans},
          Words{"solve", "--means", kExampleMeans},
          Words{"study", "create", "demo"} + server.flag()})
      EXPECT_TRUE(FailedWith(RunCli(command + market), 2, message));
  }
  EXPECT_EQ(RunForJson(Words{"study", "list"} + server.flag()).at("studies"),
            Json::array());
}

TEST(BadInputTest, ABadRewardIsNamedWithItsLine) {
  const TempFolder folder;
  const auto replay = [](const std::string& log) {
    return RunCli({"learn", "--market", kExampleMarket, "--replay", log});
  };
  const std::string start = "player,arm,reward\nann,north,0.5\nann,east,";
  EXPECT_TRUE(FailedWith(replay(folder.Write("log.csv", start + "NaN\n")), 2,
                         "log.csv:3: \"NaN\" in column \"reward\""));
  EXPECT_TRUE(
      FailedWith(replay(folder.Write("log.csv", start + "7\n")), 2,
                 "log.csv:3: the reward 7 is outside the reward range 0,1"));
  EXPECT_TRUE(FailedWith(replay(folder.PathOf("none.csv")), 2,
                         "none.csv: cannot open it"));
}

TEST(BadInputTest, GenerateWritesNothing) {
  const TempFolder folder;
  EXPECT_TRUE(FailedWith(RunCli({"generate", "--players", "0", "--arms", "3",
                                 "--out", folder.PathOf("out")}),
                         2, "at least one player"));
  EXPECT_TRUE(folder.empty());
}

TEST(FailureTest, AServerThatIsNotThereIsNamed) {
  const TempFolder folder;
  const Words server = {"--server", "unix:" + folder.PathOf("socket")};
  for (const Words& command :
       {Learn() + server, AnswerDemo(server[1], kExampleMeans),
        Words{"study", "show", "demo"} + server,
        Words{"study", "create", "demo", "--market", kExampleMarket} + server})
    EXPECT_TRUE(FailedWith(RunCli(command), 1,
                           "cannot reach the server at " + server[1]));
}

TEST(FailureTest, AResultThatCannotBeWrittenIsAFailure) {
  EXPECT_TRUE(FailedWith(RunCli(Learn(), {.output_file = "/dev/full"}), 1,
                         "cannot write to standard output"));
}

}  // namespace
}  // namespace stablemate
