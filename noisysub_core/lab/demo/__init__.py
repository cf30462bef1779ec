"""The demos: real studies, in memory, with simulated raters. Each visitor has their own."""
