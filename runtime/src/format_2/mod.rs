//! Everything that generated code in format 2 may name. The code calls this module `rt`.
//!
//! Checked-in parsers depend on these names and signatures, and on the methods of the types that are
//! re-exported here, so none of them may change or go. Adding is free:
//!
//! - A table starts as `new()`, with every field empty, and each `with_..` method fills one field. A
//!   new field gets a new method, and its empty value must mean what a parser without it did.
//! - Engines and other values are made by `const fn` constructors, never by struct literals.
//! - A trait that generated code implements may gain methods that have a default.
//!
//! Standalone output carries only the submodules that its parser names.

/// Gives a table `new()` and a `with_..` method for each field, all `const`.
///
/// Each line pairs a method, whose name is frozen, with a field, whose name is not. `lists` are the
/// fields of type `Cow<'static, [T]>`. Call it only from a submodule, since it names `super`.
macro_rules! constructors {
    (
        $table:ident;
        lists { $($with_list:ident($list:ident: $item:ty);)* }
        values { $($with_value:ident($value:ident: $ty:ty = $empty:expr);)* }
    ) => {
        #[allow(missing_docs, clippy::new_without_default)]
        impl $table {
            pub const fn new() -> Self {
                Self { $($list: super::borrowed(&[]),)* $($value: $empty,)* }
            }

            $(#[inline] pub const fn $with_list(mut self, $list: &'static [$item]) -> Self {
                super::set(&mut self.$list, super::borrowed($list));
                self
            })*

            $(#[inline] pub const fn $with_value(mut self, $value: $ty) -> Self {
                super::set(&mut self.$value, $value);
                self
            })*
        }
    };
}

pub mod action_error;
pub mod classified;
pub mod cyk;
pub mod dfa;
pub mod direct;
pub mod document;
pub mod dpda;
pub mod external;
pub mod first;
pub mod forest;
pub mod glr;
pub mod lexer;
pub mod lr;
pub mod parser;
pub mod prefix;
pub mod recovery;
pub mod repaired;
pub mod shadow;
pub mod stream;
pub mod tree;
pub mod values;

use alloc::borrow::Cow;

/// The number that generated code passes to `require_format!`.
pub const FORMAT: u32 = 2;

#[inline(always)]
const fn borrowed<T: Clone>(list: &'static [T]) -> Cow<'static, [T]> {
    Cow::Borrowed(list)
}

/// Assigns to a field. A `const fn` may not drop the old value, which is empty and owns nothing.
#[inline(always)]
const fn set<T>(field: &mut T, value: T) {
    core::mem::forget(core::mem::replace(field, value));
}
