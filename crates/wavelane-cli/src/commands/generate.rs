//! `wavelane generate`.

use std::path::Path;
use wavelane::generate::{self, Settings};

use super::announce;
use crate::args::{Generate, Kind};
use crate::failure::{Failure, Outcome};
use crate::output::{Output, STDOUT};
use crate::terminal::Terminal;

pub fn generate(args: &Generate, terminal: &Terminal) -> Outcome {
    let path = args.output.as_deref().unwrap_or(Path::new(STDOUT));
    let output = Output::for_data(path, &[])?;
    let mut settings = Settings::default();
    settings.nodes = args.nodes;
    settings.wavelengths = args.wavelengths;
    settings.widths.clone_from(&args.widths);
    settings.fibers = args.fibers;
    settings.lightpaths = args.lightpaths;
    settings.protection = args.protection;
    settings.seed = args.seed;
    let instance = match args.kind {
        Kind::Full => generate::full(&settings)?,
        Kind::Planted => generate::planted(&settings)?,
        Kind::Demands => generate::demands(&settings)?,
        Kind::Design => generate::designed(&settings).map_err(Failure::of)?,
    };
    output.instance(&instance.to_spec())?;
    if output.is_stdout() {
        return Ok(());
    }
    announce(path, &instance, terminal)
}
