"""What the pickles of earlier releases need. They name these modules, so the paths must stay."""

__all__: list[str] = []
