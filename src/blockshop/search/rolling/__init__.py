"""Rolling: clause learning on a few hundred jobs at a time, for long instances in which deadlines keep things local."""
