"""Prints the seconds and the accuracy of our classification and of scikit-learn's, on one core and the same folds.

The arguments are the `caplab` command and a file to write. It fails if, at one penalty, the accuracies differ by over 0.005.
"""

import json
import subprocess
import sys
import time

import numpy as np
from sklearn.linear_model import RidgeClassifier, RidgeClassifierCV
from sklearn.model_selection import StratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from threadpoolctl import threadpool_limits

SAMPLES, FEATURES, CLASSES = 10_000, 1_000, 10
TAUGHT = 0.8 * SAMPLES
PENALTIES = TAUGHT * np.array([10, 1, 0.1, 1e-2, 1e-3, 1e-5, 1e-8])

random = np.random.default_rng(1)
labels = random.permutation(SAMPLES) % CLASSES
features = 0.08 * random.normal(size=(CLASSES, FEATURES))[labels] + random.normal(size=(SAMPLES, FEATURES))
np.savez(sys.argv[2], X=features, y=labels)

start = time.perf_counter()
command = [sys.argv[1], "score", sys.argv[2], "--json", "--threads", "1", "--task", "classes:y"]
ours = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["tasks"][0]
sides = [("Capacity Lab", time.perf_counter() - start, ours["accuracy"])]
for name, model in [
    ("scikit-learn, choosing its penalty", RidgeClassifierCV(PENALTIES)),
    ("scikit-learn, given ours", RidgeClassifier(TAUGHT * ours["ridge"])),
]:
    start = time.perf_counter()
    with threadpool_limits(1):
        shares = cross_val_score(make_pipeline(StandardScaler(), model), features, labels, cv=StratifiedKFold(5))
    sides.append((name, time.perf_counter() - start, float(shares.mean())))
print(json.dumps(sides))
sys.exit(abs(sides[0][2] - sides[2][2]) > 0.005)
