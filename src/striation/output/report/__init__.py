"""Results as HTML: a page to hand in, and a fragment for notebooks."""
