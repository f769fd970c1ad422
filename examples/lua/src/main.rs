//! Lists the functions of Lua files: `cargo run -p keller-example-lua -- FILE...`

use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> io::Result<ExitCode> {
    let mut status = ExitCode::SUCCESS;
    for path in std::env::args().skip(1) {
        let text =
            std::fs::read_to_string(&path).map_err(|error| io::Error::other(format!("{path}: {error}")))?;
        match keller_example_lua::functions(&text) {
            Ok(functions) => {
                for function in functions {
                    writeln!(io::stdout(), "{path}:{}: {}", function.line, function.name)?;
                }
            }
            Err(error) => {
                eprintln!("{path}:{error}");
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}
