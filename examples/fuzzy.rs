//! Finds a misspelled word, corrects a command, and finds a name by its sound.

use starlift::{Regex, RegexBuilder, RegexSet, fuzzy};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = "Dr Smyth recieved the parcel; Mr Smithe never Receved it.";

    let received =
        RegexBuilder::new(&fuzzy::search("received", 2)?).case_insensitive(true).build()?;
    for found in received.find_iter(text) {
        println!("{:?} at {} is nearly \"received\"", found.as_str(), found.start());
    }

    let commands = ["commit", "checkout", "status"];
    let patterns = commands.iter().map(|command| fuzzy::within(command, 1));
    let near = RegexSet::new(patterns.collect::<Result<Vec<_>, _>>()?)?;
    if let Some((command, _)) = near.find_whole("comit") {
        println!("\"comit\" is nearly {:?}", commands[command]);
    }

    for found in Regex::new(&fuzzy::sounds_like("Smith")?)?.find_iter(text) {
        println!("{:?} sounds like \"Smith\"", found.as_str());
    }
    Ok(())
}
