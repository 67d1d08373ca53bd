//! Which group of a match was closed last, told from the spans alone.
//!
//! Outside loops, groups close in the order of their closing parentheses. A loop can go back to an earlier
//! one, but the text only moves forward, so there the group that ends last was closed last.
//!
//! For `((a)b)` on `ab`, the answer is group 1, whose parenthesis comes last. For `(?:(a)|(b))+` on
//! `ba` it is group 1 too: group 2 has the later parenthesis, but ends earlier in the same loop.

use std::ops::Range;

/// Where a group stands in its pattern.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    /// How many groups have their closing parenthesis before its own.
    pub rank: usize,
    /// The outermost repetition around it that can take several rounds, as a node of the syntax tree.
    pub outer_loop: Option<usize>,
    pub is_in_around: bool,
}

/// The places of a pattern's groups.
#[derive(Clone, Debug, Default)]
pub struct GroupOrder {
    places: Vec<Place>,
    /// Their numbers, from the last closing parenthesis to the first.
    by_rank: Vec<usize>,
}

/// The group that was closed last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LastClosed {
    /// No group took part.
    None,
    /// The one with this number.
    Group(usize),
    /// The spans do not tell: a loop holds two empty groups at one place, or a group in look-around.
    Unknown,
}

impl GroupOrder {
    pub(super) fn new(places: Vec<Place>) -> GroupOrder {
        let mut by_rank = vec![0; places.len()];
        (1..)
            .zip(&places)
            .for_each(|(number, place)| by_rank[places.len() - 1 - place.rank] = number);
        GroupOrder { places, by_rank }
    }

    /// `span` gives the span of the group with a number, if it took part.
    #[inline]
    pub fn last_closed(&self, span: impl Fn(usize) -> Option<Range<usize>>) -> LastClosed {
        match self.by_rank.iter().find(|&&number| span(number).is_some()) {
            None => LastClosed::None,
            Some(&number) if self.places[number - 1].outer_loop.is_none() => {
                LastClosed::Group(number)
            }
            Some(_) => self.last_closed_in_loop(span),
        }
    }

    fn last_closed_in_loop(&self, span: impl Fn(usize) -> Option<Range<usize>>) -> LastClosed {
        // A later group with a lower rank lies inside an earlier one, and so was closed before it.
        let mut highest = None;
        let outermost = (1..).zip(&self.places).filter_map(|(number, place)| {
            let span = span(number).filter(|_| Some(place.rank) > highest)?;
            highest = Some(place.rank);
            Some((number, place, span))
        });
        let (mut last, mut latest) = (LastClosed::None, (0, false));
        let (mut current_loop, mut has_around) = (None, false);
        for (number, place, span) in outermost {
            // An empty group comes after one that has read up to it.
            let time = (span.end, span.is_empty());
            // A group that shares no loop with those before it was closed after them all.
            if place.outer_loop.is_none() || place.outer_loop != current_loop {
                (last, latest) = (LastClosed::Group(number), time);
                (current_loop, has_around) = (place.outer_loop, place.is_in_around);
                continue;
            }
            has_around |= place.is_in_around;
            if has_around || time == latest {
                last = LastClosed::Unknown;
            } else if time > latest {
                (last, latest) = (LastClosed::Group(number), time);
            }
        }
        last
    }
}
