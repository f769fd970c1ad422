// TEMPORARY: the old paths of what has moved.

pub use super::{finite, scannerless};
pub use crate::build_plan as plan;
pub use crate::tables::{Facts, Lr, Plan};
