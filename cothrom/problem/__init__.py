"""Problems: a region, its seat rule and every choice that a score depends on."""
