//! From bytes to text, in the encodings that people's files come in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use wavelane::Fault;

/// So many bytes at the start of a file are looked at: for an XML declaration, for the zeros of
/// UTF-16, and by the statistics that guess any other encoding.
const DECLARATION_BYTES: usize = 100;
const UTF16_SAMPLE_BYTES: usize = 400;
const GUESS_SAMPLE_BYTES: usize = 1 << 20;

pub(crate) struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// The name of its encoding, where that had to be guessed.
    pub guessed: Option<&'static str>,
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded<'_>, Fault> {
    if let Some(line) = stray_byte(bytes) {
        let cause = "the file is UTF-8, but a character there is not";
        return Err(Fault::new(
            format!("line {line}"),
            cause,
            "Type that character again.",
        ));
    }
    let mut guessed = None;
    let text = if let Some(rest) = bytes.strip_prefix(&[0xFF, 0xFE, 0, 0]) {
        utf32(rest, u32::from_le_bytes)
    } else if let Some(rest) = bytes.strip_prefix(&[0, 0, 0xFE, 0xFF]) {
        utf32(rest, u32::from_be_bytes)
    } else if let Some((encoding, mark_length)) = Encoding::for_bom(bytes) {
        strictly(encoding, &bytes[mark_length..])
    } else if let Some(encoding) = unmarked_utf16(bytes) {
        strictly(encoding, bytes)
    } else if let Ok(text) = std::str::from_utf8(bytes) {
        Some(text.into())
    } else if let Some(encoding) = declared(bytes) {
        strictly(encoding, bytes)
    } else {
        let encoding = guess(bytes);
        guessed = Some(encoding.name());
        strictly(encoding, bytes)
    };
    match text {
        Some(text) if !text.contains('\0') => Ok(Decoded { text, guessed }),
        _ => {
            let cause = "it is neither text nor a workbook, or its encoding is damaged";
            Err(Fault::new("", cause, "Save it as UTF-8 text or as .xlsx."))
        }
    }
}

/// `None` if some bytes are no character of the encoding.
fn strictly<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Option<Cow<'a, str>> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes)
}

fn utf32(bytes: &[u8], code_point: fn([u8; 4]) -> u32) -> Option<Cow<'static, str>> {
    let mut text = String::new();
    for unit in bytes.chunks(4) {
        text.push(char::from_u32(code_point(unit.try_into().ok()?))?);
    }
    Some(text.into())
}

/// Latin text in UTF-16 has a zero in every other byte. Half of those are taken as enough.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(UTF16_SAMPLE_BYTES)];
    let has_zeros_from = |first: usize| {
        let zeros = sample
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&byte| byte == 0);
        4 * zeros.count() > sample.len()
    };
    if has_zeros_from(1) {
        Some(UTF_16LE)
    } else if has_zeros_from(0) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// The line of the first invalid byte in what is otherwise UTF-8. Guessing an encoding would garble
/// the rest.
fn stray_byte(bytes: &[u8]) -> Option<usize> {
    let first_invalid = std::str::from_utf8(bytes).err()?.valid_up_to();
    let mut valid_beyond_ascii = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid_beyond_ascii += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    if valid_beyond_ascii <= 2 * invalid || bytes.contains(&0) {
        return None;
    }
    let breaks = bytes[..first_invalid].iter().filter(|&&byte| byte == b'\n');
    Some(1 + breaks.count())
}

/// The encoding that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(DECLARATION_BYTES)];
    let declaration = String::from_utf8_lossy(start.strip_prefix(b"<?xml")?);
    let (_, after) = declaration.split_once("encoding")?;
    let label = after.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes())
}

/// Whether a byte is usual in Western text in Windows-1252.
fn is_western(byte: u8) -> bool {
    let is_punctuation = matches!(byte, 0x91..=0x94 | 0x96 | 0x97 | 0xA0 | 0xB0);
    let is_accented_letter = byte >= 0xC0 && !matches!(byte, 0xD7 | 0xF7);
    byte.is_ascii() || is_punctuation || is_accented_letter
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(GUESS_SAMPLE_BYTES)];
    // A few place names are too little for statistics. Western letters that stand among plain ones
    // settle it.
    let has_foreign_word = sample
        .windows(3)
        .any(|run| run.iter().all(|&byte| byte >= 0xC0));
    if sample.iter().all(|&byte| is_western(byte)) && !has_foreign_word {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}
