"""One design as an Open-PSA fault tree, for another tool to score.

``refusals`` names what a tree cannot hold. ``trees`` builds the gates and events, from the times
in ``clocks`` and the laws in ``hazards`` and ``wear``, and ``notation`` writes them as XML. They
take a design's inputs alone, and no calendar or probability from a model. ``export`` adds what
sifopt itself gets.
"""
