"""`offtopic score`."""

import sys
from pathlib import Path

import click

from offtopic.cli.inputs import Inputs, input_files
from offtopic.cli.problems import Problems
from offtopic.cli.scoring import model_option, scoring_options
from offtopic.engine.hindsight import score_batch
from offtopic.engine.model import load_model
from offtopic.formats.output import OUTPUT_FORMATS
from offtopic.settings import Settings


@click.command()
@input_files
@click.option("--format", "output", type=click.Choice(list(OUTPUT_FORMATS)), default="table")
@scoring_options
@model_option
def command(inputs: Inputs, output: str, settings: Settings, model_folder: Path | None) -> None:
    """Give a verdict for every comment, in the order of the input."""
    with Problems() as problems:
        verdicts = score_batch(list(inputs.threads(problems)), settings, load_model(model_folder))
        sys.stdout.write(OUTPUT_FORMATS[output].header + OUTPUT_FORMATS[output].render(verdicts))
