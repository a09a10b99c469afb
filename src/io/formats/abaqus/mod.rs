//! The `.inp` of Abaqus and CalculiX: keyword lines that start with `*`, each over its lines of data. Case does not
//! matter, commas separate, and `**` starts a comment.
//!
//! ```text
//! *NODE, NSET=Nall                      NUMBER, x, y, z
//! *ELEMENT, TYPE=C3D4, ELSET=Eall       NUMBER, a, b, c, d            C3D10 has 10 nodes
//! *ELSET, ELSET=steel                   numbers of elements, or names of other sets
//! *NSET, NSET=inlet                     numbers of nodes
//! *SURFACE, NAME=inlet, TYPE=ELEMENT    ELEMENT or SET, S1 to S4      a face of each element
//! ```
//!
//! Element sets are our regions, and surfaces our patches. We write a node set for each patch too, since boundary
//! conditions want nodes where loads want faces. Any other node set is a set of points. We write lines as node sets
//! too, since elements for them would need a section. Materials and steps are neither read nor written: our file is
//! meant for `*INCLUDE`.

mod fields;
mod instances;
mod lines;
mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::{check_printed, write};
