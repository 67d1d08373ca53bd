//! Colours for any number of curves. Each surface has six of its own. Every further colour is the
//! one of xterm's colour cube that lies farthest from all that are in use.

/// Red, green and blue.
pub type Rgb = [u8; 3];

/// The values of a channel in the cube, whose 216 colours have xterm's numbers from 16.
const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
const FIRST_NUMBER: u8 = 16;

/// Outside this range of brightness, a thin line fades into a black or a white background.
const VISIBLE: std::ops::RangeInclusive<u32> = 50..=190;

/// The colours to use after `first`, each with its number in xterm. Over 100 differ, then they repeat.
pub fn after(first: &[Rgb]) -> impl Iterator<Item = (u8, Rgb)> + use<> {
    let colour = |i: u8| (FIRST_NUMBER + i, [i / 36, i / 6 % 6, i % 6].map(|l| LEVELS[l as usize]));
    // Greys are left to the axes and the grid.
    let suits = |&(_, [r, g, b]): &(u8, Rgb)| {
        let brightness = (299 * u32::from(r) + 587 * u32::from(g) + 114 * u32::from(b)) / 1000;
        VISIBLE.contains(&brightness) && (r != g || g != b)
    };
    let mut unused: Vec<(u8, Rgb)> = (0..216).map(colour).filter(suits).collect();
    let mut used = first.to_vec();
    let next = move || {
        let clearance = |rgb| used.iter().map(|&other| distance(rgb, other)).min();
        let best = (0..unused.len()).max_by_key(|&i| clearance(unused[i].1))?;
        used.push(unused[best].1);
        Some(unused.remove(best))
    };
    std::iter::from_fn(next).cycle()
}

/// Squared, and weighted by how well the eye tells steps of each channel apart.
fn distance(a: Rgb, b: Rgb) -> u32 {
    (0..3).map(|i| [2, 4, 3][i] * u32::from(a[i].abs_diff(b[i])).pow(2)).sum()
}
