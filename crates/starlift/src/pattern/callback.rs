//! What the callbacks of a lexer may return.

use super::{Lex, Lexer};

/// From a callback of a token without a payload: pass over the match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Skip;

/// From a callback that may pass over its match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filter<T> {
    /// Give the token, with this payload.
    Emit(T),
    /// Give nothing, and go on.
    Skip,
}

/// From a callback that may pass over its match, or fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilterResult<T, E> {
    /// Give the token, with this payload.
    Emit(T),
    /// Give nothing, and go on.
    Skip,
    /// Give this error.
    Error(E),
}

/// What comes of one match.
#[derive(Debug)]
pub enum Step<K, E> {
    /// A token.
    Token(K),
    /// Nothing.
    Skip,
    /// A callback's error.
    Error(E),
    /// The lexer's own error.
    NoToken,
}

type StepOf<'t, K> = Step<K, <K as Lex<'t>>::Error>;

/// The result of a callback for a variant of `K` with the payload `P`, which is `()` if it has none.
#[diagnostic::on_unimplemented(
    message = "the callback of a token with the payload `{P}` cannot return `{Self}`",
    label = "this callback",
    note = "it may return the payload, alone or in an `Option`, a `Result`, a `Filter` or a `FilterResult`",
    note = "without a payload, it may also return `bool`, `Skip` or another token",
    note = "its error must convert into the type of `#[lexer(error = ...)]`, which by default is `()`"
)]
pub trait Outcome<'t, P, K: Lex<'t>> {
    /// `variant` makes the token of a payload.
    fn step(self, variant: impl FnOnce(P) -> StepOf<'t, K>) -> StepOf<'t, K>;
}

/// Implements `Outcome<$payload>` for a `$value`, alone and in each wrapper.
macro_rules! outcomes {
    ($($generic:ident)?; $payload:ty, $value:ty, |$it:pat_param, $variant:pat_param| $emit:expr) => {
        outcomes!(@ $($generic)?; $payload, $value, $variant, $it => $emit);
        outcomes!(@ $($generic)?; $payload, Option<$value>, $variant,
            Some($it) => $emit, None => Step::NoToken);
        outcomes!(@ $($generic)?, E; $payload, Result<$value, E>, $variant,
            Ok($it) => $emit, Err(error) => Step::Error(error.into()));
        outcomes!(@ $($generic)?; $payload, Filter<$value>, $variant,
            Filter::Emit($it) => $emit, Filter::Skip => Step::Skip);
        outcomes!(@ $($generic)?, E; $payload, FilterResult<$value, E>, $variant,
            FilterResult::Emit($it) => $emit, FilterResult::Skip => Step::Skip,
            FilterResult::Error(error) => Step::Error(error.into()));
    };
    (@ $($generic:ident)? $(, $error:ident)?; $payload:ty, $type:ty, $variant:pat_param,
        $($case:pat => $step:expr),+) => {
        #[diagnostic::do_not_recommend]
        impl<'t, K: Lex<'t> $(, $generic)? $(, $error: Into<K::Error>)?> Outcome<'t, $payload, K> for $type {
            #[inline]
            fn step(self, $variant: impl FnOnce($payload) -> StepOf<'t, K>) -> StepOf<'t, K> {
                match self { $($case => $step),+ }
            }
        }
    };
}

outcomes!(P; P, P, |payload, variant| variant(payload));
outcomes!(; (), K, |token, _| Step::Token(token));
outcomes!(; (), Skip, |Skip, _| Step::Skip);
outcomes!(@; (), bool, variant, true => variant(()), false => Step::NoToken);

/// Runs a callback. A closure gets the type of its parameter from here.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn call<'t, K: Lex<'t>, R>(
    lexer: &mut Lexer<'t, K>,
    callback: impl FnOnce(&mut Lexer<'t, K>) -> R,
) -> R {
    callback(lexer)
}
