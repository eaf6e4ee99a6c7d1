//! What the fuzz targets share. An input is a list of parts, with a form feed between each two.

pub mod answers;
pub mod instances;
pub mod json;
pub mod workbooks;

pub const SEPARATOR: u8 = 0x0C;

pub fn parts(input: &[u8]) -> Vec<&[u8]> {
    input.split(|&byte| byte == SEPARATOR).collect()
}
