"""Values that no plan can beat, each with its proof."""
