//! What a run is compared with, and what it prints and saves.

use std::collections::HashSet;

use crate::list::{Entry, GROUPS};
use crate::run::Verdict;

type Results<'a> = [(&'a Entry, Verdict)];

/// A line for each entry: `pass` or `fail`, its name, and why it failed, with tabs between them.
pub fn results_file(results: &Results) -> String {
    let line = |(entry, verdict): &(&Entry, Verdict)| match verdict {
        Verdict::Pass => format!("pass\t{}\n", entry.name),
        Verdict::Fail(reason) => format!("fail\t{}\t{reason}\n", entry.name),
    };
    results.iter().map(line).collect()
}

/// The names of the entries that are expected to fail.
pub struct Baseline(HashSet<String>);

impl Baseline {
    /// One name a line, with `#` before a comment line.
    pub fn from_known_failures(text: &str) -> Self {
        let names = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        Self(names.map(str::to_owned).collect())
    }

    /// Reads what [`results_file`] wrote.
    pub fn from_results(text: &str) -> Option<Self> {
        let mut failures = HashSet::new();
        for line in text.lines() {
            match line.split('\t').collect::<Vec<_>>()[..] {
                ["pass", _] => {}
                ["fail", name, _] => failures.extend([name.to_owned()]),
                _ => return None,
            }
        }
        Some(Self(failures))
    }

    pub fn is_regression(&self, entry: &Entry, verdict: &Verdict) -> bool {
        *verdict != Verdict::Pass && !self.0.contains(&entry.name)
    }

    fn is_fixed(&self, entry: &Entry, verdict: &Verdict) -> bool {
        *verdict == Verdict::Pass && self.0.contains(&entry.name)
    }

    /// The line to print for an entry. An expected pass has none.
    pub fn remark(&self, entry: &Entry, verdict: &Verdict) -> Option<String> {
        match verdict {
            Verdict::Pass => self.is_fixed(entry, verdict).then(|| format!("FIXED  {}", entry.name)),
            Verdict::Fail(reason) => {
                let label = if self.is_regression(entry, verdict) { "FAIL " } else { "known" };
                Some(format!("{label}  {}: {reason}", entry.name))
            }
        }
    }

    /// A Markdown table with a row for each group that was run, and one for all.
    pub fn table(&self, results: &Results) -> String {
        let mut table = String::from("| group      | entries | passed | new failures | fixed |\n");
        table += "|------------|--------:|-------:|-------------:|------:|\n";
        for group in GROUPS.iter().map(|&(group, _)| Some(group)).chain([None]) {
            let rows = results.iter().filter(|(entry, _)| group.is_none_or(|group| entry.group() == group));
            let entries = rows.clone().count();
            let passed = rows.clone().filter(|(_, verdict)| *verdict == Verdict::Pass).count();
            let new = rows.clone().filter(|(entry, verdict)| self.is_regression(entry, verdict)).count();
            let fixed = rows.filter(|(entry, verdict)| self.is_fixed(entry, verdict)).count();
            if entries > 0 {
                let group = group.unwrap_or("all");
                table += &format!("| {group:<10} | {entries:>7} | {passed:>6} | {new:>12} | {fixed:>5} |\n");
            }
        }
        table
    }
}
