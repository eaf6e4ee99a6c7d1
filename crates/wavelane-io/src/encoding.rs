//! From bytes to text, in the encodings that people's files come in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use wavelane::Fault;

/// The text, and the name of its encoding where that had to be guessed.
pub(crate) fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, Option<&'static str>), Fault> {
    let not_text = || {
        Fault::new(
            "",
            "it is neither text nor a workbook, or its encoding is damaged",
            "Save it as UTF-8 text or as .xlsx.",
        )
    };
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        bytes[4..].chunks(4).map(|four| char::from_u32(unit(four.try_into().ok()?))).collect::<Option<String>>()
    };
    let zeros = |offset: usize| {
        bytes.iter().take(400).skip(offset).step_by(2).filter(|&&byte| byte == 0).count() * 4 > bytes.len().min(400)
    };
    let strictly = |encoding: &'static Encoding, skip: usize| {
        encoding.decode_without_bom_handling_and_without_replacement(&bytes[skip..])
    };
    if let Some(line) = stray_byte(bytes) {
        return Err(Fault::new(
            format!("line {line}"),
            "the file is UTF-8, but a character there is not",
            "Type that character again.",
        ));
    }
    let mut guessed = None;
    let text = match (bytes, Encoding::for_bom(bytes)) {
        ([0xFF, 0xFE, 0, 0, ..], _) => utf32(u32::from_le_bytes).map(Cow::Owned),
        ([0, 0, 0xFE, 0xFF, ..], _) => utf32(u32::from_be_bytes).map(Cow::Owned),
        (_, Some((encoding, skip))) => strictly(encoding, skip),
        _ if zeros(1) => strictly(UTF_16LE, 0),
        _ if zeros(0) => strictly(UTF_16BE, 0),
        _ => std::str::from_utf8(bytes).ok().map(Cow::Borrowed).or_else(|| {
            let encoding = declared(bytes).unwrap_or_else(|| *guessed.insert(guess(bytes)));
            strictly(encoding, 0)
        }),
    };
    Ok((text.filter(|text| !text.contains('\0')).ok_or_else(not_text)?, guessed.map(Encoding::name)))
}

/// The line of the first invalid byte in what is otherwise UTF-8. Guessing an encoding would garble the rest.
fn stray_byte(bytes: &[u8]) -> Option<usize> {
    let valid = std::str::from_utf8(bytes).err()?.valid_up_to();
    let count = |(good, bad), chunk: std::str::Utf8Chunk| {
        (good + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), bad + chunk.invalid().len())
    };
    let (good, bad) = bytes.utf8_chunks().fold((0, 0), count);
    (good > 2 * bad && !bytes.contains(&0)).then(|| 1 + bytes[..valid].iter().filter(|&&byte| byte == b'\n').count())
}

/// The encoding that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes.strip_prefix(b"<?xml")?[..bytes.len().min(100) - 5]).into_owned();
    Encoding::for_label(start.split_once("encoding")?.1.split(['"', '\'']).nth(1)?.as_bytes())
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // A few place names are too little for statistics. Western letters that stand among plain ones settle it.
    let western = |&byte: &u8| {
        byte < 0x80
            || matches!(byte, 0x91..=0x94 | 0x96 | 0x97 | 0xA0 | 0xB0)
            || (byte >= 0xC0 && !matches!(byte, 0xD7 | 0xF7))
    };
    let sample = &bytes[..bytes.len().min(1 << 20)];
    if sample.iter().all(western) && !sample.windows(3).any(|run| run.iter().all(|&byte| byte >= 0xC0)) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}
