//! Builds the compact integer model. It has up to two variables for each hop and wavelength.

use super::{TAKE_A_PART, refuse, with_given_routes};
use crate::error::InputError;
use crate::model::{Instance, Objective};
use crate::objective::definition;
use crate::problem::{Block, Group, Item, Problem, SlotTable};

const MOST_VARIABLES: usize = 20_000_000;

/// An integer from `least` to `most`.
pub(super) struct Variable {
    pub name: String,
    pub cost: u64,
    pub least: u64,
    pub most: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Term {
    pub factor: i8,
    pub variable: usize,
}

fn plus(variable: usize) -> Term {
    Term {
        factor: 1,
        variable,
    }
}

fn minus(variable: usize) -> Term {
    Term {
        factor: -1,
        variable,
    }
}

#[derive(Clone, Copy)]
pub(super) enum Relation {
    Equals,
    AtMost,
}

pub(super) struct Constraint {
    pub name: String,
    pub terms: Vec<Term>,
    pub relation: Relation,
    pub side: i64,
}

/// The compact integer model of Koster's Section 5. Copies of a route share variables.
///
/// `x_r_h_w` counts the copies of route r that start on wavelength w at hop h, and `c_r_h_w` those that
/// convert to it there. For blocking, `x_r_1_w` stands for the whole route and `b_r` counts its
/// blocked copies; a row `tie_t` makes a protected lightpath lose as many backups as working paths.
pub struct Model {
    pub(super) variables: Vec<Variable>,
    pub(super) constraints: Vec<Constraint>,
}

impl Model {
    /// The model for converters or for blocking.
    ///
    /// # Errors
    /// Demands, any other objective, or more than 20,000,000 variables.
    pub fn new(instance: &Instance, objective: Objective) -> Result<Self, InputError> {
        if !matches!(objective, Objective::Converters | Objective::Blocking) {
            let cause = format!("the compact model does not minimise {}", objective.name());
            return Err(refuse(&cause, "Choose --objective converters or blocking."));
        }
        let problem = with_given_routes(instance, objective)?;
        if problem.banks.are_split() {
            return Err(refuse(
                "a wide block must stay on one fiber, and the model does not tell apart fibers with \
                 other spectra or with fixed_fibers",
                "Plan with wavelane solve.",
            ));
        }
        crate::studies::refuse_too_wide(instance)?;
        let slots = |group: Group| group.route.len() * usize::from(group.width);
        let hops: usize = problem.free_groups().map(slots).sum();
        if 2 * hops * instance.wavelengths as usize > MOST_VARIABLES {
            return Err(refuse(
                "the model would have over 20,000,000 variables",
                TAKE_A_PART,
            ));
        }
        let mut builder = Builder::new(&problem, definition(objective).pinned_value(&problem));
        let free_groups = problem
            .groups
            .iter()
            .enumerate()
            .filter(|(_, group)| group.count > 0);
        for (number, (index, &group)) in (1..).zip(free_groups) {
            builder.add_route(number, index, group);
        }
        builder.add_ties()?;
        builder.add_slots();
        if problem.allowed.conversion {
            builder.add_caps();
        }
        Ok(builder.model)
    }
}

/// The variable that has the value of the pinned copies.
const FIXED: usize = 0;

struct Builder<'a> {
    problem: &'a Problem<'a>,
    model: Model,
    /// The terms of the rows that come last: the copies on each slot, and the converters at each
    /// node.
    on_slot: SlotTable<Vec<Term>>,
    converters_at: Vec<Vec<Term>>,
    /// For each group, the variable of its blocked copies.
    blocked_of: Vec<Option<usize>>,
}

impl<'a> Builder<'a> {
    fn new(problem: &'a Problem<'a>, pinned_value: u64) -> Self {
        let instance = problem.instance;
        let fixed = Variable {
            name: "fixed".into(),
            cost: 1,
            least: pinned_value,
            most: pinned_value,
        };
        Self {
            problem,
            model: Model {
                variables: vec![fixed],
                constraints: Vec::new(),
            },
            on_slot: SlotTable::new(instance, instance.wavelengths as usize),
            converters_at: vec![Vec::new(); instance.nodes.len()],
            blocked_of: vec![None; problem.groups.len()],
        }
    }

    /// A new variable that counts some copies of `group`.
    fn copies_of(&mut self, group: Group, name: String, cost: u64) -> usize {
        self.model.variables.push(Variable {
            name,
            cost,
            least: 0,
            most: group.count.into(),
        });
        self.model.variables.len() - 1
    }

    fn constrain(&mut self, name: String, terms: Vec<Term>, relation: Relation, side: i64) {
        self.model.constraints.push(Constraint {
            name,
            terms,
            relation,
            side,
        });
    }

    /// Adds the group at `index` as the route with this `number`. A *stretch* of it keeps one
    /// wavelength.
    fn add_route(&mut self, number: usize, index: usize, group: Group) {
        let instance = self.problem.instance;
        let hops_per_stretch = if self.problem.allowed.conversion {
            1
        } else {
            group.route.len()
        };
        let mut before = Vec::new();
        for (position, stretch) in (1..).zip(group.route.chunks(hops_per_stretch)) {
            let place = format!("{number}_{position}");
            let mut here = Vec::new();
            for wavelength in 0..(instance.wavelengths as u16 + 1).saturating_sub(group.width) {
                let copies = self.copies_of(group, format!("x_{place}_{}", wavelength + 1), 0);
                here.push(copies);
                for arc in instance.route_arcs(stretch) {
                    self.occupy(Block::new(arc, wavelength, group.width), copies);
                }
            }
            let mut all_copies: Vec<Term> = here.iter().copied().map(plus).collect();
            if self.problem.allowed.blocking {
                let blocked = self.copies_of(group, format!("b_{number}"), 1);
                self.blocked_of[index] = Some(blocked);
                all_copies.push(plus(blocked));
            }
            self.constrain(
                format!("carry_{place}"),
                all_copies,
                Relation::Equals,
                group.count.into(),
            );

            for (wavelength, (&now, &earlier)) in (1..).zip(here.iter().zip(&before)) {
                let converters = self.copies_of(group, format!("c_{place}_{wavelength}"), 1);
                let terms = vec![plus(now), minus(earlier), minus(converters)];
                self.constrain(
                    format!("convert_{place}_{wavelength}"),
                    terms,
                    Relation::AtMost,
                    0,
                );
                self.converters_at[instance.tail(stretch[0]).index()].push(plus(converters));
            }
            before = here;
        }
    }

    fn occupy(&mut self, block: Block, copies: usize) {
        for terms in self.on_slot.at_mut(block) {
            terms.push(plus(copies));
        }
    }

    fn add_ties(&mut self) -> Result<(), InputError> {
        for (number, tie) in (1..).zip(&self.problem.ties) {
            let blocked_of = |item| match item {
                Item::Group(group) => self.blocked_of[group],
                Item::Request(_) => None,
            };
            let terms = match (blocked_of(tie.working), blocked_of(tie.backup)) {
                (Some(working), Some(backup)) if tie.is_whole => vec![plus(working), minus(backup)],
                _ => {
                    return Err(refuse(
                        "a lightpath is kept without its backup",
                        "Leave out --keep.",
                    ));
                }
            };
            self.constrain(format!("tie_{number}"), terms, Relation::Equals, 0);
        }
        Ok(())
    }

    fn add_slots(&mut self) {
        let supply = self.problem.supply(self.on_slot.wavelengths());
        for arc in self.problem.instance.arcs() {
            for (wavelength, &fibers) in supply.on(arc).iter().enumerate() {
                let terms = std::mem::take(&mut self.on_slot.row_mut(arc)[wavelength]);
                if !terms.is_empty() {
                    let name = format!("slot_{}_{}", arc.index() + 1, wavelength + 1);
                    self.constrain(name, terms, Relation::AtMost, fibers.into());
                }
            }
        }
    }

    fn add_caps(&mut self) {
        for (index, node) in self.problem.instance.nodes.iter().enumerate() {
            let Some(cap) = node.cap else { continue };
            let mut terms = std::mem::take(&mut self.converters_at[index]);
            // The pinned copies alone may break the cap, and a row needs a term to say so.
            if terms.is_empty() {
                terms.push(Term {
                    factor: 0,
                    variable: FIXED,
                });
            }
            let room = i64::from(cap) - i64::from(self.problem.pinned_converters[index]);
            self.constrain(format!("cap_{}", index + 1), terms, Relation::AtMost, room);
        }
    }
}
