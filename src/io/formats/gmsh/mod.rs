//! Gmsh's `.msh`: sections between `$Name` and `$EndName`. We read versions 2.2 and 4.1, as text or binary, and write
//! both as text.
//!
//! ```text
//!                  2.2                                    4.1
//! $MeshFormat      2.2 IS_BINARY 8                        4.1 IS_BINARY 8
//! $PhysicalNames   COUNT, then  DIMENSION TAG "name"      the same
//! $Entities                                               POINTS CURVES SURFACES VOLUMES, then for each:
//!                                                           TAG  box  N physical tags  N bounding entities
//! $Nodes           COUNT, then  NUMBER x y z              BLOCKS COUNT MIN MAX, then for each block:
//!                                                           DIMENSION ENTITY IS_PARAMETRIC COUNT
//!                                                           all its numbers, then all its x y z
//! $Elements        COUNT, then for each:                  BLOCKS COUNT MIN MAX, then for each block:
//!                    NUMBER TYPE 2 PHYSICAL ENTITY nodes    DIMENSION ENTITY TYPE COUNT, then  NUMBER nodes
//! ```
//!
//! Physical groups are our sets, patches and regions. In 2.2 each element has its physical tag, and in 4.1 its entity
//! has. An element in several groups is read as of the first: 2.2 lists it again for each.
//!
//! A partitioned file of 4.1 has its elements in `$PartitionedEntities`, each of which is a part of an entity, or a cut
//! through one. In 2.2, `$ParametricNodes` has after each point its entity, and its parameters on that.

mod element_types;
mod read;
mod write;
mod write_planar;

pub(crate) use read::read;
pub(crate) use write::{write_2_2, write_4_1};
pub(crate) use write_planar::write_planar;
