/// The optimal feedback for a free mass, ẍ = u, at the cost ∫ (x² + ẋ² + u²) dt. It is u = −x − √3·ẋ.
#include <cmath>
#include <iostream>

#include <isotrope/dense.hpp>

int main() try {
  using isotrope::RealMatrix;
  const auto solution = isotrope::care<double>({.a = RealMatrix{{0, 1}, {0, 0}},
                                                .b = RealMatrix{{0.0}, {1.0}},
                                                .q = RealMatrix::Identity(2, 2),
                                                .r = RealMatrix::Identity(1, 1)});

  std::cout << "X =\n" << solution.x << "\nF = " << solution.feedback << '\n';
  for (const auto pole : solution.poles) std::cout << "pole " << pole << '\n';
  return solution.converged && solution.feedback.isApprox(RealMatrix{{1, std::sqrt(3)}}, 1e-14) ? 0 : 1;
} catch (const isotrope::Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
