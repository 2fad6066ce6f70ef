"""The compiled formulas that a part shares with the weight functions, and their constants' layouts."""
