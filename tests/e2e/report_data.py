"""Reads the data that a report's page holds."""
import itertools
import json
import re


def data_of(page):
    return json.loads(re.search(r'<script id="data"[^>]*>([^<]*)</script>', page.read_text())[1])


def points(steps):
    """A page gives each (frame, x, y) as a step from the one before."""
    return set(zip(*(itertools.accumulate(steps[i::3]) for i in range(3))))
