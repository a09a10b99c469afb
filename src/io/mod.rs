//! Files: surfaces and domains in, meshes out, and meshes back in.

mod dispatch;
mod files;
mod formats;
mod parts;
mod text;

pub use files::OutputFiles;
