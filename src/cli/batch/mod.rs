//! `tetcham batch` meshes many models, each in a process of its own. `tetcham report` merges batches.
//!
//! ```text
//! command ── finds the models, claims the folder, and on each of --jobs threads runs
//!   task ─── keeps the model's record if it is up to date, or else has
//!     process ── start, and watch under the limits,
//!       worker ───── a second `tetcham`, which meshes into a scratch folder and prints its outcome
//!   task ─── moves the meshes to their places, and writes the record
//! command ── writes the table, a row for each record
//! ```
//!
//! A worker that crashes, or runs out of time or memory, costs one row. The batch itself may be killed at any moment,
//! and can be resumed because three things always hold in its folder:
//!
//! - A file gets its name only when it is whole.
//! - A model's record is written after its meshes.
//! - A record says what it was made from, and how large its meshes are, so a later run can tell if it is up to date.

mod columns;
pub mod command;
mod digest;
mod folder;
mod limits;
mod manifest;
mod models;
mod names;
mod outcome;
mod process;
mod progress;
mod record;
pub mod report;
mod table;
mod task;
#[cfg(test)]
mod tests;
pub mod worker;
