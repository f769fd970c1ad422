//! The servers, run in this process. `editors/tests` runs them under clients that others wrote.

mod client;
mod completion;
mod scopes;
mod tokens;
mod transport;
