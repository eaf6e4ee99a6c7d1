//! Where paths may be blocked, a lightpath's working path and its backup are carried or blocked
//! together.

use super::{Item, PathNumbers, Problem};
use crate::model::Backup;

/// The copies of one protected lightpath of which both paths are free.
#[derive(Clone)]
pub(crate) struct Tie {
    pub working: Item,
    pub backup: Item,
    /// Each working path with its backup.
    pub paths: Vec<[usize; 2]>,
    /// Whether these are all the paths of both items.
    pub is_whole: bool,
}

pub(super) fn find(problem: &Problem) -> Vec<Tie> {
    let instance = problem.instance;
    let group_of = |lightpath: usize| Item::Group(problem.group_of[lightpath] as usize);
    let mut numbers = PathNumbers::new(problem);
    let mut ties = Vec::new();
    for (index, path) in instance.lightpaths.iter().enumerate() {
        let Some(place) = path.backup else { continue };
        let working = group_of(index);
        let backup = match place {
            Backup::Given(lightpath) => group_of(lightpath as usize),
            Backup::Sought(demand) => Item::Request(demand as usize),
        };
        let mut paths = Vec::new();
        for copy in 0..path.count as usize {
            let free_working = path.pin(copy).is_none().then(|| numbers.take(working));
            let free_backup = instance
                .backup_pin(place, copy)
                .is_none()
                .then(|| numbers.take(backup));
            if let (Some(first), Some(second)) = (free_working, free_backup) {
                paths.push([first, second]);
            }
        }
        if !paths.is_empty() {
            let is_whole =
                problem.paths_of(working) == paths.len() && problem.paths_of(backup) == paths.len();
            ties.push(Tie {
                working,
                backup,
                paths,
                is_whole,
            });
        }
    }
    ties
}
