//! The largest inputs that Wavelane takes. Past one of them it refuses at once.

/// Nodes in an instance.
pub const NODES: usize = 100_000;
/// Links in an instance.
pub const LINKS: usize = 200_000;
/// Wavelengths in the spectrum.
pub const WAVELENGTHS: u32 = 4_096;
/// Fibers on one link.
pub const FIBERS: u32 = 1_024;
/// Lightpaths, counting each copy and each backup.
pub const LIGHTPATHS: u64 = 5_000_000;
/// Modes in an instance.
pub const MODES: usize = 1_000;
/// The cost of one transceiver.
pub const COST: u32 = 1_000_000_000;
/// Links times wavelengths.
pub const SLOTS: u64 = 50_000_000;
/// Bytes in a file; for a workbook, unpacked.
pub const FILE_BYTES: u64 = 1 << 30;
/// Levels of nesting in a file.
pub const NESTING: usize = 100;
/// The highest wavelength of a plan that minimises their number.
pub const HIGHEST_WAVELENGTH: u32 = 65_535;
/// Clauses in the formula of a `sat` certificate.
pub const CLAUSES: usize = 1_000_000;
/// Bytes in the proof of a `sat` certificate. A larger proof is not kept, and leaves a `search`
/// certificate.
pub const PROOF_BYTES: usize = 32 << 20;
