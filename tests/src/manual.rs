//! The manual's Rust examples, as doctests.

#[doc = include_str!("../../README.md")]
mod readme {}

#[doc = include_str!("../../generator/README.md")]
mod generator_readme {}

#[doc = include_str!("../../build-support/macros/README.md")]
mod macros_readme {}

#[doc = include_str!("../../docs/api.md")]
mod api {}

#[doc = include_str!("../../docs/documents.md")]
mod documents {}

#[doc = include_str!("../../docs/engines.md")]
mod engines {}

#[doc = include_str!("../../docs/errors.md")]
mod errors {}

#[doc = include_str!("../../docs/forests.md")]
mod forests {}

#[doc = include_str!("../../docs/lexing.md")]
mod lexing {}

#[doc = include_str!("../../docs/migrating.md")]
mod migrating {}

#[doc = include_str!("../../docs/notation.md")]
mod notation {}

#[doc = include_str!("../../docs/pictures.md")]
mod pictures {}

#[doc = include_str!("../../docs/recipes.md")]
mod recipes {}

#[doc = include_str!("../../docs/trees.md")]
mod trees {}

#[doc = include_str!("../../docs/tutorial.md")]
mod tutorial {}

#[doc = include_str!("../../docs/workbench.md")]
mod workbench {}
