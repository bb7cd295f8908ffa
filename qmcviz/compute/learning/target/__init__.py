"""Learning the frequencies that predict a target best. `learner` tells the whole story."""
