//! Breadbin's own BASIC, KERNAL, font and Forth.
