//! Turns the error of an action into the source of an [`Error`](crate::error::Error), whatever traits its
//! type has. A grammar names that type with `#![action_error(..)]`.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::fmt::{self, Debug, Display};
use core::marker::PhantomData;

/// The source of an error.
#[doc(hidden)]
pub type Source = Box<dyn core::error::Error + Send + Sync>;

/// The source of a parse error, if the action's own error does not implement [`Error`](core::error::Error).
///
/// Get at it with `error.into_source()` and `downcast::<Wrapped<YourType>>()`.
#[non_exhaustive]
pub struct Wrapped<E> {
    /// What the action returned.
    pub error: E,
    message: String,
}

impl<E> Display for Wrapped<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl<E> Debug for Wrapped<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Wrapped").field(&self.message).finish()
    }
}

impl<E> core::error::Error for Wrapped<E> {}

/// The message for an error that has no text of its own.
const NO_TEXT: &str = "this is not valid here";

/// The source for a failure that has no error to report.
#[doc(hidden)]
pub fn without_error() -> Source {
    NO_TEXT.into()
}

/// Chooses how to box an `E`. Generated code calls `(&&&&&Boxing::of(&error)).boxed(error)`, with all the
/// traits of [`ways`] in scope.
#[doc(hidden)]
pub struct Boxing<E>(PhantomData<fn(E)>);

impl<E> Boxing<E> {
    /// The chooser for the type of the given error.
    pub fn of(_: &E) -> Self {
        Self(PhantomData)
    }
}

/// The ways to box an error, from the best to the last resort.
///
/// Rust cannot branch on whether a type implements a trait, but method lookup can: it tries the receiver
/// with the most references first, and passes over an implementation whose bounds do not hold ("autoref
/// specialisation"). So each way is implemented at its own number of references.
#[doc(hidden)]
pub mod ways {
    use super::{Box, Boxing, Debug, Display, NO_TEXT, Source, Wrapped, format};

    macro_rules! way {
        ($name:ident for $receiver:ty where E: [$($bounds:tt)*], |$error:ident| $source:expr) => {
            /// One way to box an error.
            pub trait $name<E> {
                /// The error as a source.
                fn boxed(&self, error: E) -> Source;
            }

            impl<E: $($bounds)*> $name<E> for $receiver {
                fn boxed(&self, $error: E) -> Source {
                    $source
                }
            }
        };
    }

    way!(Itself for &&&&Boxing<E> where E: [Into<Source>], |error| error.into());
    way!(WithDisplay for &&&Boxing<E> where E: [Display + Send + Sync + 'static], |error| {
        Box::new(Wrapped { message: format!("{error}"), error })
    });
    way!(WithDebug for &&Boxing<E> where E: [Debug + Send + Sync + 'static], |error| {
        Box::new(Wrapped { message: format!("{error:?}"), error })
    });
    way!(OnlyText for &Boxing<E> where E: [Debug], |error| format!("{error:?}").into());
    way!(Nothing for Boxing<E> where E: [Sized], |_error| NO_TEXT.into());
}

#[cfg(test)]
mod tests {
    use alloc::rc::Rc;
    use alloc::string::ToString;

    use super::ways::*;
    use super::{Boxing, NO_TEXT, Wrapped};

    #[test]
    fn each_error_keeps_as_much_as_its_traits_allow() {
        macro_rules! boxed {
            ($error:expr) => {{
                let error = $error;
                (&&&&&Boxing::of(&error)).boxed(error)
            }};
        }
        struct Bare;
        assert!(boxed!(core::fmt::Error).is::<core::fmt::Error>());
        assert_eq!(boxed!("text").to_string(), "text");
        assert_eq!(boxed!('c').to_string(), "c");
        assert_eq!(boxed!('c').downcast::<Wrapped<char>>().unwrap().error, 'c');
        assert_eq!(boxed!(Some('c')).to_string(), "Some('c')");
        assert!(boxed!(Some('c')).is::<Wrapped<Option<char>>>());
        assert_eq!(boxed!(Rc::new('c')).to_string(), "'c'");
        assert_eq!(boxed!(Bare).to_string(), NO_TEXT);
    }
}
