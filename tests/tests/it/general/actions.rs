//! Actions on the general engines run once, on the one tree, and only if there is just one.

macro_rules! check_engine {
    ($engine:ident) => {
        mod $engine {
            /// Neither `Clone` nor `Copy`.
            #[derive(Debug, PartialEq)]
            pub struct Value(String);

            mod parser {
                keller_macros::grammar! {
                    #![engine($engine)]
                    #![context(log: Vec<&'static str>)]
                    #![generate(parse, parse_forest)]
                    use super::Value;
                    pub S: Value = a:A "," "x" e:E => { Value(a.0 + &e.0) } | b:B "," "y" e:E => { Value(b.0 + &e.0) };
                    A: Value = "n" => { log.push("A"); Value("A".into()) };
                    B: Value = "n" => { log.push("B"); Value("B".into()) };
                    E: Value = a:E "-" b:E => { Value(format!("({}-{})", a.0, b.0)) } | "n" => { Value("n".into()) };
                }
            }

            #[test]
            fn actions_run_on_the_one_tree() {
                let mut log = Vec::new();
                assert!(parser::parse("n,yn-", &mut log).is_err());
                assert_eq!(parser::parse("n,yn-n-n", &mut log).unwrap_err().span(), 3..8);
                let forest = parser::parse_forest("n,xn-n-n").unwrap();
                assert!(parser::evaluate(&forest, &mut log).is_err() && log.is_empty());

                assert_eq!(parser::parse("n,yn-n", &mut log).unwrap().0, "B(n-n)");
                let to_the_right = forest.choose(|node| node.readings().last());
                assert_eq!(parser::evaluate(&to_the_right, &mut log).unwrap().0, "A(n-(n-n))");
                assert_eq!(log, ["B", "A"]);
            }
        }
    };
}

check_engine!(pda);
check_engine!(cyk);
