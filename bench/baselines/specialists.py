"""Native specialists for the practical problems. Usage: specialists.py NAME FILE, where FILE holds the data as JSON.

Prints the best time of the fit in milliseconds, and the objective that it reached.
Without arguments it lists the problems that have one.
"""
import json
import sys
import time
import warnings

import numpy as np
from scipy import linalg, optimize, sparse, special
from sklearn import covariance, isotonic, linear_model, metrics, svm

warnings.simplefilter("ignore")


def least_squares(X, y, l2=None):
    if l2 is not None:
        X, y = np.vstack([X, np.diag(np.sqrt(l2))]), np.concatenate([y, 0 * l2])

    def fit():
        Qty, R = linalg.qr_multiply(X, y)
        return linalg.solve_triangular(R, Qty)

    return fit, lambda w: 0.5 * np.sum((X @ w - y) ** 2)


def nnls(X, y):
    return lambda: optimize.nnls(X, y)[0], lambda w: 0.5 * np.sum((X @ w - y) ** 2)


def logistic(X, y, ridge, solver, **options):
    model = linear_model.LogisticRegression(C=1 / ridge, fit_intercept=False, solver=solver, max_iter=1000, **options)
    return lambda: model.fit(X, y).coef_[0], lambda w: np.logaddexp(0, -y * (X @ w)).sum() + 0.5 * ridge * w @ w


def text_logistic(rows, cols, values, y):
    rows = rows.astype(int)
    return logistic(sparse.csr_matrix((values * y[rows], (rows, cols.astype(int)))), y, 0.1, "liblinear", tol=1e-6)


def multinomial(X, y):
    model = linear_model.LogisticRegression(fit_intercept=False, max_iter=1000, tol=1e-4)

    def objective(W):
        scores = X @ W.T
        return special.logsumexp(scores, axis=1).sum() - scores[np.arange(len(y)), y.astype(int)].sum() + 0.5 * np.sum(W**2)

    return lambda: model.fit(X, y).coef_, objective


def poisson(X, y):
    model = linear_model.PoissonRegressor(alpha=0, fit_intercept=False, solver="newton-cholesky", tol=1e-8)
    return lambda: model.fit(X, y).coef_, lambda w: np.sum(np.expm1(X @ w) - y * (X @ w))


def huber(X, y):
    def loss(w):
        r = X @ w - y
        return special.huber(1.345, r).sum(), X.T @ np.clip(r, -1.345, 1.345)

    start = np.zeros(X.shape[1])
    return lambda: optimize.minimize(loss, start, jac=True, method="L-BFGS-B", options={"ftol": 1e-9}).x, lambda w: loss(w)[0]


def kernel_svm(X, y):
    def objective(model):
        a = model.dual_coef_[0]
        return 0.5 * a @ metrics.pairwise.rbf_kernel(model.support_vectors_, gamma=0.1) @ a - np.abs(a).sum()

    return lambda: svm.SVC(C=10, gamma=0.1, tol=1e-4).fit(X, y), objective


def lars(X, y, weight):
    return linear_model.lars_path(X, y, method="lasso", alpha_min=weight / len(y), max_iter=10000)[2][:, -1]


def lasso_path(X, y, path):
    return lambda: lars(X, y, path[-1]), lambda w: 0.5 * np.sum((X @ w - y) ** 2) + path[-1] * np.abs(w).sum()


def graphical_lasso(C):
    def objective(T):
        return -np.linalg.slogdet(T)[1] + np.sum(C * T) + 0.1 * (np.abs(T).sum() - np.trace(T))

    return lambda: covariance.graphical_lasso(C, 0.1, tol=1e-5, enet_tol=1e-7)[1], objective


SPECIALISTS = {
    **{name: ("SciPy QR", least_squares) for name in "longley filip wampler4 ls_timestamps ls_co2_cubic tall_ls ridge_housing".split()},
    "nnls_spectra": ("SciPy nnls", nnls),
    "tall_logistic": ("scikit-learn Newton", lambda X, y: logistic(X, y, 1, "newton-cholesky", tol=1e-8)),
    "text_logistic_l2": ("liblinear", text_logistic),
    "multinomial": ("scikit-learn L-BFGS", multinomial),
    "poisson_glm": ("scikit-learn Newton", poisson),
    "poisson_glm_callback": ("scikit-learn Newton", poisson),
    "huber": ("SciPy L-BFGS", huber),
    "svm_dual_rbf": ("libsvm", kernel_svm),
    "lasso_path": ("scikit-learn LARS", lasso_path),
    "basis_pursuit": ("scikit-learn LARS", lambda X, y, w: (lambda: lars(X, y, 1e-9), lambda found: np.abs(found).sum())),
    "isotonic": ("scikit-learn PAVA", lambda y: (lambda: isotonic.isotonic_regression(y), lambda x: 0.5 * np.sum((x - y) ** 2))),
    "graphical_lasso": ("scikit-learn glasso", graphical_lasso),
    "graphical_lasso_raw": ("scikit-learn glasso", graphical_lasso),
}


def denoise(y):
    from skimage.restoration import denoise_tv_chambolle

    f = y.reshape(256, 256)

    def objective(u):
        down, right = np.diff(u, axis=0, append=u[-1:]), np.diff(u, axis=1, append=u[:, -1:])
        return 0.5 * np.sum((u - f) ** 2) + 0.1 * np.hypot(down, right).sum()

    return lambda: denoise_tv_chambolle(f, weight=0.1, eps=0, max_num_iter=1000), objective


SPECIALISTS["tv_denoise"] = ("scikit-image, 1,000 iterations", denoise)


def main(name, file):
    label, prepare = SPECIALISTS[name]
    with open(file, encoding="utf8") as text:
        fit, objective = prepare(**{key: np.array(value, dtype=float) for key, value in json.load(text).items()})
    times = []
    while sum(times) < 0.3:
        began = time.perf_counter()
        found = fit()
        times.append(time.perf_counter() - began)
    print(json.dumps({"name": label, "ms": 1000 * min(times), "objective": float(objective(found))}))


if len(sys.argv) > 1:
    main(*sys.argv[1:])
else:
    print(" ".join(SPECIALISTS))
