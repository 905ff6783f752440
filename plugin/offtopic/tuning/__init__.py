"""Private: what other settings would have done to a blog's history, and which to choose.

history    `History`, the arrays that the rest reads; `store.history` loads one from a database
preview    `preview(history, current, proposed)`: counts, and the comments that would change
curves     `threshold_curve` and `multiplier_curve`, for plots
advice     `recommend(history, current, Goal(...))`: thresholds, with exact intervals
factors    `explain_moderators(signals, spam)`: the signals that agree with the labels
replay     a history from files, and the comparison of λ
plots      the curves as a picture
"""
