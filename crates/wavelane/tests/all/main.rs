//! The library's tests, in one program so that they link once.

mod architecture;
mod backups;
mod brute_force;
mod coloring;
mod cuts;
mod flexible;
mod limits;
mod modes;
mod networks;
mod optimality;
mod orders;
mod paper;
mod planning;
mod proofs;
mod random;
mod rates;
mod retuning;
mod strategies;
mod tariffs;
mod tidiness;
mod widths;
mod wrong_plans;
