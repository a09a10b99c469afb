//! The command line, run as a user runs it.

mod assemblies;
mod batch;
mod inspect;
mod manual;
mod mesh;
mod mesh2d;
mod remesh;
