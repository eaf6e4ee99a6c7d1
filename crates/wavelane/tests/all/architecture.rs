//! The library is built in floors, and each module uses only those below it.

use std::path::{Path, PathBuf};

/// From the top down, as in `docs/architecture.md`. Modules on one floor do not use each other.
const FLOORS: [&[&str]; 12] = [
    &["studies"],
    &["solve"],
    &["objective"],
    &["modal"],
    &["construct", "exact", "search"],
    &["bound"],
    &["problem"],
    &["edge_coloring", "route"],
    &["budget", "threads"],
    &["verify"],
    &["model"],
    &["error", "text"],
];

/// These serve every objective, so they may not ask which one it is.
const BLIND_TO_OBJECTIVES: [&str; 8] = [
    "solve",
    "modal",
    "construct",
    "exact",
    "search",
    "bound",
    "problem",
    "route",
];

struct Source {
    /// Below `src`.
    path: PathBuf,
    /// Without comments.
    code: String,
}

impl Source {
    fn new(path: impl Into<PathBuf>, text: &str) -> Self {
        let lines: Vec<&str> = text
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        Self {
            path: path.into(),
            code: lines.join("\n"),
        }
    }

    /// The module at the top of the crate that it belongs to.
    fn module(&self) -> &str {
        let first = self.path.iter().next().unwrap().to_str().unwrap();
        first.trim_end_matches(".rs")
    }

    /// The ways to write the crate's root here: `crate::`, and enough `super::` to climb to it.
    fn roots(&self) -> [String; 2] {
        let mut depth = self.path.iter().count();
        if self.path.ends_with("mod.rs") {
            depth -= 1;
        }
        ["crate::".into(), "super::".repeat(depth)]
    }

    /// What follows the root in each of its paths. A group or an item that `lib.rs` exports would
    /// hide the module, so the first word is taken as it is and is then found on no floor.
    fn used_modules(&self) -> Vec<&str> {
        // In a module of tests at the end of a file, `super` is only that file.
        let before_tests = self.code.split("\nmod tests {").next().unwrap();
        let [by_crate, by_super] = self.roots();
        let paths = self
            .code
            .split(&by_crate)
            .skip(1)
            .chain(before_tests.split(&by_super).skip(1));
        paths.map(first_word).collect()
    }

    /// Each use of a module that is not on a lower floor.
    fn faults(&self) -> Vec<String> {
        let path = self.path.display();
        let Some(own) = floor_of(self.module()) else {
            return vec![format!("{path} is on no floor")];
        };
        let mut faults = Vec::new();
        for used in self.used_modules() {
            match floor_of(used) {
                Some(floor) if floor > own || used == self.module() => {}
                Some(_) => faults.push(format!("{path} uses {used}, which is not below it")),
                None => faults.push(format!("{path} uses {used:?} without naming its module")),
            }
        }
        faults
    }
}

fn first_word(text: &str) -> &str {
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_');
    &text[..end.unwrap_or(text.len())]
}

fn floor_of(module: &str) -> Option<usize> {
    FLOORS.iter().position(|floor| floor.contains(&module))
}

/// All of the library but `lib.rs`, which stands above every floor.
fn sources() -> Vec<Source> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut folders = vec![root.clone()];
    let mut sources = Vec::new();
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir().unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rs")
                && path != root.join("lib.rs")
            {
                let text = std::fs::read_to_string(&path).unwrap();
                sources.push(Source::new(path.strip_prefix(&root).unwrap(), &text));
            }
        }
    }
    sources
}

#[test]
fn no_module_uses_one_above_it() {
    let sources = sources();
    for module in FLOORS.concat() {
        assert!(
            sources.iter().any(|source| source.module() == module),
            "{module} is gone"
        );
    }
    let faults: Vec<String> = sources.iter().flat_map(Source::faults).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_way_up_is_noticed() {
    let faults = |path: &str, code: &str| Source::new(path, code).faults().len();
    assert_eq!(faults("verify/plan.rs", "use crate::model::Plan;"), 0);
    assert_eq!(faults("verify/plan.rs", "use super::objective;"), 0);
    assert_eq!(faults("verify/plan.rs", "// See crate::solve."), 0);
    assert_eq!(faults("verify/plan.rs", "use crate::bound::stars;"), 1);
    assert_eq!(faults("verify/plan.rs", "super::super::route::find()"), 1);
    assert_eq!(faults("verify/mod.rs", "use super::search;"), 1);
    assert_eq!(faults("verify/mod.rs", "use crate::{model, solve};"), 1);
    assert_eq!(faults("model/plan.rs", "use crate::Options;"), 1);
    assert_eq!(faults("exact/mod.rs", "use crate::search::complete;"), 1);
    assert_eq!(faults("stray.rs", ""), 1);
}

#[test]
fn the_solver_names_no_objective_outside_its_own_file() {
    for source in sources() {
        if BLIND_TO_OBJECTIVES.contains(&source.module()) {
            let path = source.path.display();
            assert!(
                !source.code.contains("Objective::"),
                "{path} should ask the objective's definition"
            );
        }
    }
}
