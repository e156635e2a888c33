//! Prints the heap bytes that a corpus keeps once read, and the bytes of the texts that were accepted.
//!
//! It is a program of its own because counting slows the allocator.

fn main() -> std::io::Result<()> {
    let texts = harness::load(&std::env::args().nth(1).unwrap_or_default())?;
    let accepted: Vec<_> = texts.iter().filter(|text| subject::read(text).is_some()).collect();
    let mut values = Vec::new();
    let heap = allocation_counter::measure(|| values = accepted.iter().map(|text| subject::read(text)).collect());
    println!("{} {}", heap.bytes_current, accepted.iter().map(|text| text.len()).sum::<usize>());
    Ok(())
}
