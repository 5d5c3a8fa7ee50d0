//! Runs the VICE test bench against the `breadbin` command, and scores it. `docs/testbench.md` is the manual.

mod list;
mod picture;
mod report;
mod run;

use std::fs;
use std::io::{self, Write};
use std::path::{self, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use rayon::iter::{ParallelBridge, ParallelIterator};

use crate::list::Entry;
use crate::report::Baseline;
use crate::run::Runner;

const KNOWN_FAILURES: &str = include_str!("known-failures.txt");

/// Runs the VICE test bench against Breadbin. Exits with 1 if an entry fails that is not known to.
#[derive(Parser)]
struct Args {
    /// The test bench: the folder that holds testbench/x64sc-testlist.txt
    bench: PathBuf,
    /// Run only these: a group's name, or part of an entry's name
    filters: Vec<String>,
    /// Leave out a group, or the entries with this in their names
    #[arg(long, value_name = "FILTER")]
    skip: Vec<String>,
    /// The command to test [default: the one beside this program]
    #[arg(long, value_name = "FILE")]
    breadbin: Option<PathBuf>,
    /// Commodore's ROMs, or "builtin" [default: those that breadbin finds]
    #[arg(long, value_name = "DIR")]
    roms: Option<PathBuf>,
    /// Test the per-cycle reference instead of the shortcuts
    #[arg(long)]
    lockstep: bool,
    /// Entries to run at once [default: one a core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<usize>,
    /// Fail an entry after this long [default: 30, and 1 for each million cycles of its limit]
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<u64>,
    /// Write each entry's result here
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,
    /// Compare with an earlier run's results instead of the list of known failures
    #[arg(long, value_name = "FILE")]
    compare: Option<PathBuf>,
    /// Keep each failed entry's picture here, with the reference and their difference
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Run nothing: print each entry's name and command
    #[arg(long)]
    list: bool,
}

fn main() -> ExitCode {
    match test(&Args::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error)
            if error.downcast_ref().is_some_and(|e: &io::Error| e.kind() == io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("testbench: {error:#}");
            ExitCode::from(2)
        }
    }
}

/// Returns whether the run is free of regressions.
fn test(args: &Args) -> Result<bool> {
    let entries = select(list::read(&args.bench)?, args)?;
    let runner = runner(args)?;
    if args.list {
        for entry in &entries {
            writeln!(io::stdout(), "{}\t{}\t{}", entry.group(), entry.name, runner.describe(entry))?;
        }
        return Ok(true);
    }
    let baseline = match &args.compare {
        Some(file) => Baseline::from_results(&list::read_text(file)?)
            .with_context(|| format!("{} was not written by --results", file.display()))?,
        None => Baseline::from_known_failures(KNOWN_FAILURES),
    };

    // The longest go first, so that none is left running alone at the end.
    let mut queue: Vec<&Entry> = entries.iter().collect();
    queue.sort_by_key(|entry| std::cmp::Reverse(entry.cycles));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(args.jobs.unwrap_or(0)).build()?;
    let mut results = pool.install(|| {
        let run = |entry| {
            let verdict = runner.run(entry)?;
            if let Some(line) = baseline.remark(entry, &verdict) {
                writeln!(io::stdout(), "{line}")?;
            }
            Ok((entry, verdict))
        };
        queue.into_iter().par_bridge().map(run).collect::<Result<Vec<_>>>()
    })?;
    results.sort_by_key(|(entry, _)| &entry.name);

    if let Some(file) = &args.results {
        fs::write(file, report::results_file(&results))
            .with_context(|| format!("cannot write {}", file.display()))?;
    }
    write!(io::stdout(), "\n{}", baseline.table(&results))?;
    Ok(!results.iter().any(|(entry, verdict)| baseline.is_regression(entry, verdict)))
}

fn select(mut entries: Vec<Entry>, args: &Args) -> Result<Vec<Entry>> {
    for filter in args.filters.iter().chain(&args.skip) {
        let used = entries.iter().any(|entry| entry.matches(filter));
        ensure!(used, "no entry matches {filter:?}; --list shows their names and groups");
    }
    let any = |filters: &[String], entry: &Entry| filters.iter().any(|filter| entry.matches(filter));
    entries.retain(|entry| (args.filters.is_empty() || any(&args.filters, entry)) && !any(&args.skip, entry));
    ensure!(!entries.is_empty(), "no entry is left to run");
    Ok(entries)
}

fn runner(args: &Args) -> Result<Runner> {
    let breadbin = match &args.breadbin {
        Some(file) => path::absolute(file)?,
        None => std::env::current_exe()?.with_file_name(format!("breadbin{}", std::env::consts::EXE_SUFFIX)),
    };
    ensure!(
        args.list || breadbin.is_file(),
        "{} is missing; build it, or give --breadbin",
        breadbin.display()
    );
    if let Some(folder) = &args.keep {
        fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    }
    Ok(Runner {
        breadbin,
        roms: args.roms.clone(),
        lockstep: args.lockstep,
        timeout: args.timeout,
        keep: args.keep.clone(),
    })
}
