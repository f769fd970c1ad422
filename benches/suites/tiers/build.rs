//! Generates each grammar in the tier that Keller chooses for it, and in every slower tier.

use std::path::Path;
use std::{env, fs};

use keller_generator::codegen::emit::{self, Destination, Style, Tier};
use keller_generator::options::{Function, Options};
use keller_generator::source::{NoIncludes, Source};

const TIERS: [Tier; 4] = [Tier::Tables, Tier::Switched, Tier::Pruned, Tier::Unrolled];

fn main() {
    for (name, grammar, chosen) in [
        ("json", include_str!("../general/grammars/json.keller"), Tier::Unrolled),
        ("arithmetic", include_str!("grammars/arithmetic.keller"), Tier::Pruned),
        ("toml", include_str!("../../../examples/toml/src/toml.keller"), Tier::Pruned),
        ("lua", include_str!("../../../examples/lua/src/lua.keller"), Tier::Switched),
    ] {
        let options = Options::new().functions([Function::Recognize, Function::ParseTree]);
        let plan =
            keller_generator::compile(Source::new(name, grammar), &options, &mut NoIncludes).plan.unwrap();
        let mut slower = String::new();
        for best_tier in TIERS {
            let rust =
                emit::format(emit::items(&plan, &Style { best_tier, ..Style::new(Destination::File) }));
            assert_eq!(rust != slower, best_tier <= chosen, "the best tier of {name} is not {chosen:?}");
            let file = format!("{name}_{best_tier:?}.rs").to_lowercase();
            fs::write(Path::new(&env::var_os("OUT_DIR").unwrap()).join(file), &rust).unwrap();
            slower = rust;
        }
    }
}
