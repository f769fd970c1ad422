#![deny(warnings)]

pub mod unused {
    keller_macros::grammar! {
        pub Greeting = "hello";
        Farewell = "goodbye";
        #[allow(unused_rule)]
        Question = "why";
    }
}

// An advisory warning stays a warning.
pub mod advised {
    keller_macros::grammar! {
        #[transparent]
        pub Greeting = "hello";
    }
}

fn main() {}
