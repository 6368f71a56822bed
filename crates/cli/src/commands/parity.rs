//! `amc parity`.

use crate::input::SpecArgs;
use crate::job::{Failure, Job};
use crate::report::Status;
use crate::runner::{self, RunArgs};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    specs: SpecArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let jobs = args.specs.inputs()?.into_iter().map(|input| {
        let options = args.specs.read.options();
        Job::new(input.name(), move |context| {
            input.spec(&options, context)?;
            Err(Failure::usage("`amc parity` is not built yet"))
        })
    });
    runner::run(&args.run, &["even", "odd"], jobs.collect())
}
