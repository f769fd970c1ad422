//! yacc and Bison.
