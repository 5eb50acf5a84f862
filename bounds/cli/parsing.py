"""What all commands share: their help, other names for options, and options given twice."""

from collections import defaultdict
from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperOption

from bounds.cli.console import warn

ALIASES = {"--strength": "--D", "--eligibility": "--c"}


def _warn_of_repeats(option: TyperOption, values: list[str]) -> None:
    different, name = list(dict.fromkeys(values)), option.opts[0]
    if len(different) > 1 and not option.multiple:
        advice = f"; for all of them write {name} {','.join(different)}"
        advice = advice if option.metavar == "LIST" else ""
        warn(
            f"{name} is given {len(values)} times, and only the last, {values[-1]}, counts{advice}"
        )


class Command(TyperCommand):
    """The class of every command. An option takes a list if its metavar is LIST."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        for option in self.params:
            names = [ALIASES[name] for name in option.opts if name in ALIASES]
            option.opts = list(dict.fromkeys([*option.opts, *names]))
        self.short_help = (self.help or "").partition("\n\n")[0]  # or Typer would cut it off

    def _arguments(self) -> list[tuple[str, str]]:
        """Each argument's metavar and help, as written. Typer would add brackets and its type."""
        arguments = (each for each in self.params if isinstance(each, TyperArgument))
        return [(argument.metavar or "", argument.help or "") for argument in arguments]

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(name for name, _ in self._arguments())]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        options = (each for each in self.get_params(ctx) if isinstance(each, TyperOption))
        records = [record for option in options if (record := option.get_help_record(ctx))]
        for heading, rows in (("Arguments", self._arguments()), ("Options", records)):
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with_value = {
            name: option
            for option in self.params
            if isinstance(option, TyperOption) and not option.is_flag
            for name in option.opts
        }
        given: dict[TyperOption, list[str]] = defaultdict(list)
        words = enumerate(args)
        for place, word in words:
            name, equals, value = word.partition("=")
            if word == "--":
                break
            if word == "-h":  # as a short option, it would also match inside "-theta <= 0"
                args[place] = "--help"
            elif name in with_value:
                given[with_value[name]].append(value if equals else next(words, (0, ""))[1])
        rest = super().parse_args(ctx, args)
        for option, values in given.items():
            _warn_of_repeats(option, values)
        return rest
