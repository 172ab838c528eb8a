#include "tools/files/tables/table_reader.h"

#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <random>
#include <sstream>
#include <utility>

#include "engine/base/status_macros.h"
#include "tools/files/layouts/test_files.h"
#include "tools/files/tables/csv_writer.h"

namespace stablemate {
namespace {

using namespace std::string_literals;
using Entries = std::vector<std::pair<std::string, double>>;

absl::StatusOr<Entries> Read(std::string_view bytes,
                             std::vector<Message>& warnings) {
  constexpr std::string_view kColumns[] = {"name", "the_value"};
  ASSIGN_OR_RETURN(TextFile file,
                   TextFile::Open(WriteTestFile("f", bytes), warnings));
  ASSIGN_OR_RETURN(Table rows, Table::Open(std::move(file), "", kColumns));
  TableReader table(rows, warnings);
  ASSIGN_OR_RETURN(const std::vector<int> columns,
                   table.RequireColumns({"name", "the_value"}));
  const int name = columns[0];
  const int value = columns[1];
  Entries entries;
  RETURN_IF_ERROR(table.ForEachRow([&]() -> absl::Status {
    ASSIGN_OR_RETURN(const double number, table.Number(value));
    entries.emplace_back(table.Text(name), number);
    return absl::OkStatus();
  }));
  return entries;
}

void ExpectEntries(std::string_view bytes, const Entries& expected,
                   const std::string& warning = "") {
  SCOPED_TRACE(bytes.substr(0, 200));
  std::vector<Message> warnings;
  const absl::StatusOr<Entries> entries = Read(bytes, warnings);
  ASSERT_TRUE(entries.ok()) << entries.status();
  EXPECT_EQ(*entries, expected);
  ASSERT_EQ(warnings.size(), warning.empty() ? 0 : 1);
  for (const Message& each : warnings) {
    const std::string given = each.Text();
    EXPECT_EQ(given.substr(0, warning.size()), warning);
  }
}

void ExpectError(std::string_view bytes, const std::string& start,
                 absl::StatusCode code = absl::StatusCode::kInvalidArgument) {
  std::vector<Message> warnings;
  const absl::Status status = Read(bytes, warnings).status();
  EXPECT_EQ(status.code(), code) << start;
  EXPECT_EQ(static_cast<std::string>(status.message().substr(0, start.size())),
            start);
}

template <typename Char>
std::string Bytes(const Char* text, bool big_endian = false) {
  std::string bytes;
  for (; *text != 0; ++text) {
    for (size_t i = 0; i < sizeof(Char); ++i) {
      const size_t byte = big_endian ? sizeof(Char) - 1 - i : i;
      bytes += static_cast<char>(*text >> 8 * byte);
    }
  }
  return bytes;
}

std::string Repeat(const std::string& text, int times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

const Entries kClean = {{"Zoë", 0.5}, {"bo", 2}};
const std::string kHeader = "name,the_value\n";

TEST(TableReaderTest, EveryFormReadsAsTheCleanFile) {
  for (const std::string& bytes : {
           "name,the_value\nZoë,0.5\nbo,2\n"s,
           "\uFEFFname,the_value\r\nZoë,0.5\r\nbo,2"s,
           "name,the_value\rZoë,0.5\r\nbo,2\n"s,
           Bytes(u"\uFEFFname\tthe_value\r\nZoë\t0.5\r\nbo\t2\r\n"),
           Bytes(u"\uFEFFname,the_value\nZoë,0.5\nbo,2", true),
           Bytes(u"name,the_value\nZoë,0.5\nbo,2"),
           Bytes(u"name,the_value\nZoë,0.5\nbo,2", true),
           Bytes(U"\uFEFFname,the_value\nZoë,0.5\nbo,2"),
           "sep=;\nname;the_value\nZoë;0,5\nbo;2\n"s,
           "name|the_value\nZoë|0.5\nbo|2\n"s,
           "\"name\",\"the_value\"\n\"Zoë\",\"0,5\"\n\"bo\",\" 2\"\n"s,
           " NAME , The Value \n Zoë\u00A0, 5e-1\nbo ,+2\n"s,
           ",the_value,note,name,\n0,50%,\"a\nb\",Zoë,\n1,2,,bo,\n"s,
           "Spring\n\nname,the_value\n\nZoë,.5\n  \n,,\nbo,2.\n,\n"s,
           "```csv\nname,the_value\nZoë,0.5\nbo,2\n```\n"s,
       }) {
    ExpectEntries(bytes, kClean);
  }
}

TEST(TableReaderTest, WarnsOfWhatItHadToAssume) {
  ExpectEntries("name,the_value\nZo\xEB,0.5\nbo,2\n", kClean,
                "f:2: the text is not UTF-8, and was read as Windows-1252");
  ExpectEntries("Exported,today\nname,the_value\nZoë,0.5\nbo,2\n", kClean,
                "f:1: skipped as a title");
}

TEST(TableReaderTest, DecodesAcrossChunks) {
  for (int shift = 0; shift < 9; ++shift) {
    ExpectEntries(
        Repeat("\n", shift) + kHeader + Repeat("\U0001F434,1\r\n", 40000),
        Entries(40000, {"\U0001F434", 1}));
  }
  ExpectEntries(Bytes(u"\uFEFFname,the_value\n") +
                    Repeat(Bytes(u"\U0001F434,1\n"), 40000),
                Entries(40000, {"\U0001F434", 1}));
  Entries late(40000, {"a", 1});
  late.emplace_back("€", 2);
  ExpectEntries(kHeader + Repeat("a,1\n", 40000) + "\x80,2\n", late,
                "f:40002: the text is not UTF-8");
}

TEST(TableReaderTest, RefusesWhatIsNotKnownText) {
  ExpectError("", "f: the file is empty");
  ExpectError("PK\x03\x04", "f: the workbook is damaged");
  ExpectError(kHeader + "a\0b,1\n"s, "f:2: a zero byte");
  ExpectError(kHeader + "Zoë,1\nZo\xEB,2\n",
              "f:3: this line is not valid UTF-8");
  ExpectError(kHeader + "Zo\xEB,1\nZoë,2\n",
              "f:2: this line is not valid UTF-8");
  ExpectError(kHeader + "\xC8\xE2\xE0\xED,1\n",
              "f:2: the text is neither UTF-8 nor Windows-1252");
  ExpectError(Bytes(u"\uFEFFname,the_value\na,1") + "x",
              "f:2: this line is not valid UTF-16LE");
  std::vector<Message> warnings;
  EXPECT_EQ(TextFile::Open("/no/such", warnings).status().message(),
            "/no/such: cannot open it: No such file or directory");
  EXPECT_EQ(TextFile::Open("/", warnings).status().message(),
            "/: cannot read it: Is a directory");
}

TEST(TableReaderTest, NamesTheLineOfABadRow) {
  ExpectError("T\r\n\r\nname,the_value\r\"a\r\nb\",1\nc,x\n",
              "f:6: \"x\" in column \"the_value\" is not a number");
  ExpectError(kHeader + "a\n", "f:2: column \"the_value\" is empty");
  ExpectError(kHeader + "a,0,5\n", "f:2: the row has 3 cells");
  ExpectError(kHeader + "a,1\n\"b,2\nc,3\n", "f:3: a quote that opens");
  ExpectError(kHeader + "\"a,1\n\"b\",2\n", "f:2: a quote in this row");
  ExpectError(kHeader + "a,1\n" + kHeader, "f:3: the header is repeated");
  ExpectError("name,the_value,Name\n", "f:1: the header has the column");
  ExpectError("a,1,x\nname,the_value,note\n", "f:1: this row looks like data");
  ExpectError("name the_value\na 1\n", "f:1: found no header");
  ExpectError("name,the_valeu\na,1\n",
              "f:1: the header has no column \"the_value\"; it has "
              "\"name\", \"the_valeu\"; did you mean \"the_value\"?");
  for (const char* cell : {"nan", "inf", "-inf", "1e999", "0x10", "--1", "+-1",
                           "1 234", "1.2.3", "#DIV/0!", "%", "1e"}) {
    ExpectError(kHeader + "a," + cell, "f:2: \""s + cell + "\" in column");
  }
}

TEST(TableReaderTest, RefusesEndlessCellsAndRows) {
  constexpr auto kExhausted = absl::StatusCode::kResourceExhausted;
  ExpectError(kHeader + Repeat("x", kMaxCellBytes + 1),
              "f:2: too many bytes in one cell", kExhausted);
  ExpectError(kHeader + Repeat(",", kMaxRowCells + 1),
              "f:2: too many cells in one row", kExhausted);
}

TEST(TableReaderTest, TheFileSettlesWhatAMarkMeans) {
  ExpectEntries(kHeader + "a,1.234\n", {{"a", 1.234}});
  ExpectEntries("name;the_value\na;1,234\n", {{"a", 1.234}});
  ExpectEntries("name;the_value\na;1.234\nb;0.5\n", {{"a", 1.234}, {"b", 0.5}});
  ExpectEntries("name\tthe_value\na\t1,234\nb\t\u22120,5\n",
                {{"a", 1.234}, {"b", -0.5}});
  ExpectError(kHeader + "a,\"1,234\"\n",
              "f:2: \"1,234\" is ambiguous: its comma may group thousands or "
              "start decimals; write \"1234\" or \"1,2340\"");
  ExpectError("name;the_value\na;1.234\n", "f:2: \"1.234\" is ambiguous");
  ExpectError("name;the_value\na;1,234\nb;0.5\n",
              "f:2: \"1,234\" is ambiguous");
  ExpectError("name;the_value\na;1.234,5\n",
              "f:2: \"1.234,5\" in column \"the_value\" is not a number; write "
              "it like -1234.5, with no thousands separator");
}

TEST(TableReaderTest, NamesAreText) {
  ExpectEntries(kHeader +
                    "\"Lee, \"\"B\"\"\",1\nR \"Bob\" L,2\n't Hooft,3\n"
                    "007,4\n李,5\n=x,6\n",
                {{"Lee, \"B\"", 1},
                 {"R \"Bob\" L", 2},
                 {"'t Hooft", 3},
                 {"007", 4},
                 {"李", 5},
                 {"=x", 6}});
  ExpectEntries("name;the_value\n12,0;1\n1,5;2\n", {{"12", 1}, {"1,5", 2}});
}

TEST(CsvWriterTest, GuardsFormulasAndWritesShortNumbers) {
  std::ostringstream out;
  CsvWriter csv(out);
  csv.Empty().Text("=1").Text("+a").Text("-a").Text("@a").Text("'a").EndRow();
  csv.Text("\ta").Text(" =a").Text("a;=b").Text("a ").Text("a\"b").EndRow();
  csv.Number(0.1).Number(-2).Number(1e-300).Integer(-7).Empty().EndRow();
  EXPECT_EQ(out.str(),
            ",'=1,'+a,'-a,'@a,''a\n"
            "\"'\ta\",' =a,\"a;=b\",\"a \",\"a\"\"b\"\n"
            "0.1,-2,1e-300,-7,\n");
}

TEST(CsvWriterTest, RandomTextAndNumbersReadBackUnchanged) {
  const char* const pieces[] = {"a",  "é",  "=", "+", "-",     "@",
                                "'",  "\"", " ", ",", "\t",    "\r",
                                "\n", ";",  "|", "0", "\u00A0"};
  std::mt19937_64 random(1);
  for (int file = 0; file < 200; ++file) {
    std::ostringstream out;
    CsvWriter csv(out);
    csv.Text("name").Text("the_value").EndRow();
    Entries entries(20);
    for (auto& [name, value] : entries) {
      for (int n = 1 + random() % 4; n > 0; --n) {
        name += pieces[random() % std::size(pieces)];
      }
      value = std::bit_cast<double>(random());
      if (!std::isfinite(value)) value = 0;
      csv.Text(name).Number(value).EndRow();
    }
    ExpectEntries(out.str(), entries);
  }
}

}  // namespace
}  // namespace stablemate
