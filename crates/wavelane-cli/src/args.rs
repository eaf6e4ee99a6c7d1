//! The command line, as typed.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;
use std::time::Duration;
use wavelane::spec::Protection;
use wavelane::{Objective, Options};
use wavelane_io::{Numbering, ReadOptions};

const EXAMPLES: &str = "Examples:
  wavelane solve network.xlsx --grid C21-C60 -o plan.xlsx --report plan.html
  wavelane inspect network.xlsx --grid C21-C60  see what is read as what
  wavelane generate full -o net.json            make a network to try
  wavelane solve net.json -o plan.json          the fewest converters, proved
  wavelane verify net.json --plan plan.json     check a plan and its bound
  wavelane cuts net.json --plan plan.json       what each fiber cut does
  wavelane advise net.json                      fibers that remove converters

Exit codes: 0 a plan, or a plan found right; 1 no plan, or a wrong plan; 2 bad input or usage.";

const SOLVE_EXAMPLES: &str = "Examples:
  wavelane solve net.json -o plan.json
  wavelane solve net.xlsx --objective blocking --time-limit 10 -o plan.xlsx
  wavelane solve net.xlsx --objective retuning -o plan.xlsx
  wavelane solve net.xlsx plan.xlsx orders.csv -o next-plan.xlsx
  wavelane solve grown.json --keep plan.json -o new-plan.json

New orders need only the columns circuit, from and to.";

#[derive(Parser)]
#[command(name = "wavelane", bin_name = "wavelane", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(about = "Plans wavelengths for optical networks, with a proof that anyone can check")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON document on standard output, and nothing else there
    #[arg(long, global = true, display_order = 100)]
    pub json: bool,
    /// Print no summary, notes or progress; warnings still show
    #[arg(long, short, global = true, display_order = 100)]
    pub quiet: bool,
    /// Print a line on standard error whenever the plan or the bound improves
    #[arg(long, global = true, display_order = 100)]
    pub progress: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the plan with the fewest converters, blocked lightpaths, wavelengths or retuned circuits
    #[command(after_help = SOLVE_EXAMPLES)]
    Solve(Solve),
    /// Check a plan, ours or anyone's, with its value, status and bound; or a design, or that no
    /// plan exists
    Verify(Verify),
    /// Show what the cut of each link and each duct does to a plan, the worst first
    #[command(mut_arg("time_limit", |limit| limit.default_value("8")))]
    Cuts(Cuts),
    /// Show what each sheet, column and row is read as, without planning
    Inspect(Inputs),
    /// Show the lower bounds on converters, and the overfull link sets
    Bounds(Bounds),
    /// Turn any input into an instance, tables or another tool's format
    Convert(Convert),
    /// Choose fibers and routes for demands at least cost
    Design(Design),
    /// Find the fewest added fibers that remove all converters, or all blocking
    Advise(Advise),
    /// Write the HTML report for an existing plan
    Report(Report),
    /// Make a seeded network for trying things out
    Generate(Generate),
    /// Solve and bound every instance in a folder, and print the table
    Bench(Bench),
    /// Print the JSON Schema of a format
    Schema { of: Schema },
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Schema {
    Instance,
    Plan,
}

/// `NAME=VALUE`. A header may hold an equals sign, so the last one splits them.
fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text
        .rsplit_once('=')
        .ok_or("write a name, an equals sign and a value")?;
    Ok((name.into(), value.into()))
}

fn numberings() -> impl TypedValueParser<Value = Numbering> {
    PossibleValuesParser::new(["itu", "index"])
        .try_map(|name| name.parse::<Numbering>().map_err(|fault| fault.cause))
}

#[derive(Args, Clone)]
pub struct Reading {
    /// The spectrum with its frequencies: C21-C60, 191.35-196.1/50, for CWDM 1471-1611, or
    /// for a flexible grid its edges, 191.3-196.1/flex
    #[arg(long, value_name = "FIRST-LAST[/GHZ]")]
    pub grid: Option<String>,
    /// Supply or override the size of the spectrum
    #[arg(long, value_name = "N")]
    pub wavelengths: Option<u32>,
    /// Turn traffic into lightpaths, rounding up
    #[arg(long, value_name = "N")]
    pub gbps_per_lightpath: Option<f64>,
    /// What a bare channel number means: ITU channel 34 (193.4 THz), or the 34th wavelength
    #[arg(long, value_parser = numberings())]
    pub channels: Option<Numbering>,
    /// Read a column as a field, such as channel or status, or keep it as meta
    #[arg(long, value_name = "HEADER=FIELD", value_parser = assignment, allow_hyphen_values = true)]
    pub column: Vec<(String, String)>,
    /// Read a sheet or file as links, circuits, nodes, modes or settings, or skip it
    #[arg(long, value_name = "NAME=KIND", value_parser = assignment, allow_hyphen_values = true)]
    pub table: Vec<(String, String)>,
    /// Say that a status means live, planned or ceased, or a protection none, link or node
    #[arg(long, value_name = "WORD=MEANING", value_parser = assignment, allow_hyphen_values = true)]
    pub word: Vec<(String, String)>,
    /// Keep the channels of GNPy's responses as live ones
    #[arg(long)]
    pub live_responses: bool,
    /// The margin that each stretch keeps above the signal quality that its mode needs
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    pub margin: Option<f64>,
    /// Make a warning an error
    #[arg(long)]
    pub strict: bool,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.grid = self.grid.clone();
        options.wavelengths = self.wavelengths;
        options.gbps_per_lightpath = self.gbps_per_lightpath;
        options.channels = self.channels;
        options.columns = self.column.clone();
        options.tables = self.table.clone();
        options.words = self.word.clone();
        options.live_responses = self.live_responses;
        options.margin_db = self.margin;
        options.strict = self.strict;
        options
    }
}

#[derive(Args)]
pub struct Inputs {
    /// Workbooks, tables, JSON, GNPy's files or graphs; several are merged, and - is standard input
    #[arg(required = true, value_name = "INPUT")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Keep {
    /// Take an old plan as in service: it stays in place, unless retuning moves it
    #[arg(long = "keep", id = "keep", value_name = "OLD_PLAN")]
    pub old_plan: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    /// Thirty years are as good as no limit, and can still be added to a clock.
    const LONGEST: f64 = 1e9;
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::from_secs_f64(seconds.min(LONGEST))),
        _ => Err("give a number of seconds from 0 up, such as 60 or 0.5"),
    }
}

/// The bytes in so many GiB.
fn gibibytes(text: &str) -> Result<u64, &'static str> {
    match text.parse::<f64>() {
        Ok(amount) if amount > 0.0 => Ok((amount * f64::from(1 << 30)) as u64),
        _ => Err("give a number of GiB above 0, such as 8 or 0.5"),
    }
}

#[derive(Args)]
pub struct Effort {
    /// Stop after so long with the best so far, reading and writing aside
    #[arg(
        long,
        value_name = "SECONDS",
        default_value = "60",
        value_parser = seconds,
        allow_negative_numbers = true
    )]
    pub time_limit: Duration,
    /// Plan in no more memory than this, reading and writing aside [default: 2, and more for very
    /// large inputs]
    #[arg(long, value_name = "GIB", value_parser = gibibytes, allow_negative_numbers = true)]
    pub memory_limit: Option<u64>,
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub threads: Option<u32>,
    /// With one thread, one seed gives one plan whenever the run ends by proof
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

impl Effort {
    pub fn options(&self, objective: Objective) -> Options {
        let mut options = Options::default();
        options.objective = objective;
        options.time_limit = self.time_limit;
        options.threads = self.threads.unwrap_or(0) as usize;
        options.seed = self.seed;
        options.memory_limit = self.memory_limit;
        options
    }
}

fn objectives() -> impl TypedValueParser<Value = Objective> {
    let names = Objective::ALL.iter().map(|objective| objective.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Objective>())
}

#[derive(Args)]
pub struct Aim {
    /// What to minimise
    #[arg(long, default_value = Objective::default().name(), value_parser = objectives())]
    pub objective: Objective,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Write the plan, as .json, .csv or .xlsx
    #[arg(long, short, value_name = "PLAN")]
    pub output: Option<PathBuf>,
    /// Write a report that works offline
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    #[command(flatten)]
    pub aim: Aim,
    #[command(flatten)]
    pub keep: Keep,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    pub inputs: Inputs,
    /// The plan: JSON, CSV or a workbook. To verify, also what --json printed for a design or an
    /// infeasible instance
    #[arg(long)]
    pub plan: PathBuf,
    /// Fail if the bound is only a claim, with no proof to check
    #[arg(long)]
    pub require_proof: bool,
    #[command(flatten)]
    pub keep: Keep,
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub verify: Verify,
    /// The page to write
    #[arg(long, short, value_name = "FILE.html")]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct Cuts {
    #[command(flatten)]
    pub inputs: Inputs,
    /// The plan: JSON, CSV or a workbook
    #[arg(long)]
    pub plan: PathBuf,
    #[command(flatten)]
    pub keep: Keep,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
pub struct Bounds {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Also solve the path-packing LP
    #[arg(long)]
    pub lp: bool,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Json,
    /// All tables in one file, or with a folder as output one file each
    Csv,
    Tsv,
    Xlsx,
    /// The compact model for a MIP solver
    Lp,
    /// The same in MPS format
    Mps,
    /// The conflict graph
    #[value(alias = "col")]
    Dimacs,
    /// Requests with the routes and channels of --plan
    Gnpy,
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub inputs: Inputs,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format [default: by the extension of FILE]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<Format>,
    /// Convert this plan of the instance instead
    #[arg(long)]
    pub plan: Option<PathBuf>,
    #[command(flatten)]
    pub aim: Aim,
    #[command(flatten)]
    pub keep: Keep,
}

#[derive(Args)]
pub struct Design {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Write the routed instance, as .json, .csv or .xlsx
    #[arg(long, short, value_name = "INSTANCE")]
    pub output: Option<PathBuf>,
    /// What each added fiber costs
    #[arg(long, value_name = "PRICE", default_value_t = 1.0)]
    pub price_per_fiber: f64,
    /// What each kilometre of added fiber costs
    #[arg(long, value_name = "PRICE", default_value_t = 0.0)]
    pub price_per_km: f64,
    /// Take no fiber as installed: links are only places where fibers could go
    #[arg(long)]
    pub greenfield: bool,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
pub struct Advise {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Write the instance with the fibers added
    #[arg(long, short, value_name = "INSTANCE")]
    pub output: Option<PathBuf>,
    /// Write the verified plan for that instance
    #[arg(long, value_name = "PLAN")]
    pub plan_output: Option<PathBuf>,
    #[command(flatten)]
    pub aim: Aim,
    #[command(flatten)]
    pub keep: Keep,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Kind {
    /// A mesh whose traffic has grown until nothing more fits
    Full,
    /// A mesh that has a plan without converters
    Planted,
    /// A mesh with gravity traffic, still to be routed
    Demands,
    /// The paper's kind: those demands on a least-cost design
    Design,
}

fn protections() -> impl TypedValueParser<Value = Protection> {
    PossibleValuesParser::new(["none", "link", "node"]).map(|name| match name.as_str() {
        "link" => Protection::Link,
        "node" => Protection::Node,
        _ => Protection::None,
    })
}

#[derive(Args)]
pub struct Generate {
    /// The kind of network
    #[arg(default_value = "full")]
    pub kind: Kind,
    /// Write the instance, as .json, .csv or .xlsx [default: standard output]
    #[arg(long, short, value_name = "INSTANCE")]
    pub output: Option<PathBuf>,
    /// The number of nodes
    #[arg(long, value_name = "N", default_value_t = 20)]
    pub nodes: usize,
    /// The size of the spectrum
    #[arg(long, value_name = "N", default_value_t = 40)]
    pub wavelengths: u32,
    /// For a flexible grid: the widths of its channels in slots, such as 4,6,8
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    pub widths: Vec<u32>,
    /// Each link has from one to so many fibers
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub fibers: u32,
    /// For demands and design: the lightpaths asked for
    #[arg(long, value_name = "N", default_value_t = 500)]
    pub lightpaths: u32,
    /// For demands and design: their protection
    #[arg(long, default_value = "none", value_parser = protections())]
    pub protection: Protection,
    /// The same seed gives the same network
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

#[derive(Args)]
pub struct Bench {
    /// A folder of .json instances
    pub folder: PathBuf,
    /// Give the table as CSV, in FILE or on standard output
    #[arg(
        long,
        short = 'o',
        alias = "output",
        value_name = "FILE",
        num_args = 0..=1,
        default_missing_value = "-"
    )]
    pub csv: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub effort: Effort,
}
