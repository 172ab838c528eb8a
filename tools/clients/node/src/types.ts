/** How to reach a server. */
export interface ClientOptions {
  /** Use TLS, trusting the system's authorities, or the PEM certificates in `ca`. */
  tls?: boolean | { ca: string | Uint8Array };
  /** The bearer token; $STABLEMATE_TOKEN by default, and none if empty. */
  token?: string;
  /** Send the token to another machine without TLS. */
  allowInsecure?: boolean;
  /** How long to wait for a server that went away; ten minutes by default. */
  retryForMs?: number;
}

/** Values by name. A `Map` keeps its order even when the names are numbers. */
export type Named<T> = Readonly<Record<string, T>> | ReadonlyMap<string, T>;

export type Algorithm =
  | "certified"
  | "budgeted"
  | "naive"
  | "uniform"
  | "elimination"
  | "improved"
  | "adaptive";

/** What is believed before any trial. It may be partial or wrong, and never affects the guarantee. */
export interface Prior {
  /** Each player's arms, best first. */
  wishes?: Named<readonly string[]>;
  /** In place of `wishes`: predicted mean rewards, by player and then arm. */
  means?: Named<Named<number>>;
  /** The arms' predicted means in a two-sided study, also by player and then arm. */
  armMeans?: Named<Named<number>>;
}

/** Who may be matched with whom, and what the arms think of the players. */
export interface Market {
  /** Each arm's allowed players, best first. */
  rankings: Named<readonly string[]>;
  /** How many players an arm holds; 1 for an arm that is left out. */
  capacities?: Named<number>;
  /** Every player; by default those in the rankings, in order of first appearance. */
  players?: readonly string[];
  /** Steers the trials and the best guess. An update without one keeps the study's. */
  prior?: Prior;
}

/**
 * A market and how to learn it. Unset settings take the server's defaults.
 * `StudyOptions<number | "auto">` also allows `noiseSd: "auto"`.
 */
export interface StudyOptions<NoiseSd extends number | "auto" = number> extends Market {
  algorithm?: Algorithm;
  /** The allowed probability of a wrong answer. */
  delta?: number;
  /** The least difference between two means of one agent; for "naive" only. */
  minGap?: number;
  /** The least and greatest reward; [0, 1] by default. */
  rewardRange?: readonly [number, number];
  /** The sub-Gaussian scale of unbounded rewards, in place of a range; "auto" if it is unknown. */
  noiseSd?: NoiseSd;
  /** Whether rewards are costs, so that lower is better, on both sides. */
  minimize?: boolean;
  /** Differences smaller than this need not be resolved. */
  tolerance?: number;
  /** The budget. */
  maxMatchings?: number;
  /** Whether the arms give rewards too, and their rankings are learned. */
  twoSided?: boolean;
  /** The most matchings in one batch. */
  maxBatchMatchings?: number;
  /** Each batch's size as a fraction of all the matchings before it. */
  batchGrowth?: number;
  /** For "certified": whether idle players get their best free arm. */
  seatEveryone?: boolean;
  /** For "certified": the share of matchings that are the best guess. The others stay near it. */
  stayClose?: number;
  /** The seed of the model's random draws. */
  studySeed?: number;
}

/** The player's reward, both sides' in a two-sided study, or null for a missing one. */
export type Reward = number | { player: number; arm: number } | null;

/** One meeting of a player and an arm. Plain data, so it can be stored as JSON. */
export interface Trial {
  batch: number;
  player: string;
  arm: string;
  /** Counts this pair's trials from 0, or from its rewards in the history given at creation. */
  index: number;
}

export interface Answer extends Trial {
  reward: Reward;
}

/**
 * A row of history; one whose reward is null is left out. With the `batch` and `index` of an
 * answer, a study can refuse its own rewards, which would count twice.
 */
export interface Observation extends Partial<Trial> {
  player: string;
  arm: string;
  reward: Reward;
}

/** Carries out one trial. */
export type Measure = (player: string, arm: string, index: number) => Reward | PromiseLike<Reward>;

/** Carries out trials that can happen at once, and gives a reward for each, in order. */
export type MeasureMatching = (trials: Trial[]) => readonly Reward[] | PromiseLike<readonly Reward[]>;

export interface CallOptions {
  signal?: AbortSignal;
}

export interface ServeOptions extends CallOptions {
  /** The players whose trials to take; all by default. */
  players?: readonly string[];
}

export interface CreateOptions extends StudyOptions<number | "auto">, CallOptions {
  /** Rewards to begin with. */
  history?: Iterable<Observation>;
  /** The name under which `observe` replaces them; "history" by default. */
  historyName?: string;
}

export interface AssessOptions extends StudyOptions<number | "auto">, Omit<ResultOptions, "forecast"> {
  history: Iterable<Observation>;
}

export interface PlanOptions extends StudyOptions<number | "auto">, CallOptions {
  /** Rewards to which the simulated markets are fitted. */
  history?: Iterable<Observation>;
}

/** The whole market as it is now, a new tolerance, or both. */
export interface UpdateOptions extends Partial<Market>, CallOptions {
  tolerance?: number;
  /** Say what would change, and change nothing. */
  dryRun?: boolean;
}

/** The terms on which a worker of a pool takes matchings, which no other worker then gets. */
export interface Lease {
  /** The most to take at a time; 1 by default. */
  matchings?: number;
  /** How long the worker may take to answer them all; an hour by default. */
  seconds?: number;
}

export interface AskOptions extends ServeOptions {
  /** Ask as a worker of the pool. */
  lease?: Lease;
  /** With `lease`: lets a restarted process get its matchings back. Each `Study` has its own by default. */
  workerId?: string;
}

export interface RunOptions extends ServeOptions {
  /** Run as a worker of the pool. */
  lease?: Lease;
  /** Lets a restarted process replace its old stream at once; random by default. */
  oracleId?: string;
}

export interface ResultOptions extends CallOptions {
  /** Fill `Result.comparisons`. */
  comparisons?: boolean;
  /** Fill `Result.estimates`. */
  estimates?: boolean;
  /** Fill `Result.forecast`, which can take seconds. */
  forecast?: boolean;
}

/** Why a study is not running. Only `assess` gives "history_too_short". */
export type StopReason = "certified" | "budget_spent" | "noise_conflict" | "history_too_short";

/** Where a study stands. A batch counts once it has closed. */
export interface Progress {
  status: "running" | "certified" | "budget_exhausted";
  /** Null while the study runs. */
  stopReason?: StopReason | null;
  matchings: number;
  rounds: number;
  batches: number;
  rewards: number;
  missingRewards: number;
  /** Rewards that are not among `rewards`: those of the history, and late ones. */
  historyRewards?: number;
  /** Trials of the open batch that are still unanswered. */
  pendingRewards: number;
  openComparisons?: number;
  estimatedMatchingsLeft?: number;
  /** After the budget ran out: a tolerance that would be likely to finish. */
  suggestedTolerance?: number;
  /** Set if the study stopped, as "budget_exhausted", because its rewards contradict `noiseSd`. */
  noiseConflict?: NoiseConflict;
}

/** A pair whose rewards spread more widely than `noiseSd` allows. */
export interface NoiseConflict {
  observedSd: number;
  samples: number;
  /** The pair, its spread and what to do. */
  message: string;
}

/** A mean and its interval, unset without samples. With "auto", the interval needs several that differ. */
export interface Estimate {
  samples: number;
  mean?: number;
  low?: number;
  high?: number;
}

export interface PairEstimate {
  player: string;
  arm: string;
  estimate: Estimate | null;
  /** The arm's mean reward from the player, in a two-sided study. */
  armEstimate: Estimate | null;
}

/** One player's part of the answer. */
export interface Match extends Omit<PairEstimate, "arm"> {
  arm: string | null;
  unmatchedReason: "no_allowed_arm" | "no_seats" | "outranked" | null;
  /** A model's estimate, and no guarantee, of the chance that this is the player's true place. */
  confidence?: number;
  /** The likeliest other arm; absent if that is to be unmatched, or if there is none. */
  otherArm?: string;
  /** The estimated chance of that other place; 0 if there is none. */
  otherConfidence?: number;
  /** Whether the player is given an arm from which it has no reward. */
  neverTried?: boolean;
}

/** A preference that the answer rests on: `agent` prefers `better` to `worse`. */
export interface Comparison {
  side: "players" | "arms";
  agent: string;
  better: string;
  worse: string;
  betterEstimate: Estimate | null;
  worseEstimate: Estimate | null;
  /** Whether the evidence settles it. */
  sure: boolean;
}

/** The answer if `status` is "certified", and otherwise the best guess so far. */
export interface Result extends Progress {
  /** Each player's arm, or null. */
  matching: Record<string, string | null>;
  matches: Match[];
  comparisons: Comparison[];
  estimates: PairEstimate[];
  /** Whether rewards were drawn again from a log, so that a certificate is about the log's own averages. */
  replayed?: boolean;
  /** The least tolerance with which `matching` is certified now; absent if there is none. */
  certifiedTolerance?: number;
  /** The history sets, the oldest first. */
  history?: { name: string; rewards: number }[];
  /** Up to 20 pairs whose trials would help most, the neediest first, and roughly how many. */
  helpfulTrials?: { player: string; arm: string; trials: number }[];
  /** On request, unless the study is certified, is large, or uses one of the paper's algorithms. */
  forecast?: CostRange;
}

/** A model's estimate of the further matchings that certifying takes. An end over a million is absent. */
export interface CostRange {
  tolerance: number;
  low?: number;
  high?: number;
}

/** A model's estimate of what "budgeted" makes of a budget, on average. */
export interface Purchase {
  matchings: number;
  /** The share of players that get their true place. */
  shareRight: number;
  /** What a player would gain from the best arm that would take it, in reward units. */
  envy: number;
}

/** What trials would buy and cost: a model's estimates, by simulation, and no guarantee. */
export interface Plan {
  purchases: Purchase[];
  costs: CostRange[];
  /** How the markets were drawn, for people. */
  assumptions: string;
}

/** What a call changed in a study, for people. */
export interface Change {
  /** Absent if nothing changed. */
  time?: Date;
  /** A sentence a line; none if nothing changed. */
  lines: string[];
  /** What the caller may not have meant. */
  warnings: string[];
}

/** A server's error as data. */
export interface ErrorDetails {
  /** The kind of error, such as "unknown_arm". Later releases keep a code's meaning. */
  code: string;
  /** The names and numbers in the message. */
  values: Record<string, string | number>;
}

export interface Receipt {
  /** Trials answered for the first time. */
  accepted: number;
  /** Trials that already had the same answer. */
  duplicates: number;
  /** From `correct`: trials whose answer was replaced. */
  corrected?: number;
  /** Set if some rewards came after their batch had closed, and so count as history. */
  late?: boolean;
  /** Set if an answer was corrected, or came late. */
  change?: Change;
}
