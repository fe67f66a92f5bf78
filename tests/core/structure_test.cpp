#include "core/structure.hpp"

#include <gmock/gmock.h>

#include "isotrope/core/errors.hpp"
#include "support/matrices.hpp"

namespace isotrope {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

ComplexMatrix imposed(Structure structure, Index order) {
  ComplexMatrix a = test::random_matrix<Complex>(order, order, 1);
  impose_structure(a, structure);
  EXPECT_TRUE(order == 0 || a.norm() > 0);
  EXPECT_EQ(require_structure(a, structure, "A", 0), a);
  return a;
}

TEST(Structure, IsImposedExactly) {
  for (const Index order : {0, 2, 6}) {
    ComplexMatrix a = imposed(Structure::symmetric, order);
    EXPECT_EQ(a, a.transpose());
    a = imposed(Structure::skew_symmetric, order);
    EXPECT_EQ(a, -a.transpose());
    a = imposed(Structure::hermitian, order);
    EXPECT_EQ(a, a.adjoint());
    a = imposed(Structure::skew_hermitian, order);
    EXPECT_EQ(a, -a.adjoint());
    a = times_j(imposed(Structure::hamiltonian, order));
    EXPECT_EQ(a, a.adjoint());
    a = j_times(imposed(Structure::skew_hamiltonian, order));
    EXPECT_EQ(a, -a.adjoint());
  }
}

TEST(Structure, ADefectIsLocatedOrRemoved) {
  RealMatrix h = unit_j(2);
  h(0, 3) = 1e-6;
  EXPECT_THAT([&] { require_structure(h, Structure::hamiltonian, "H", default_structure_tolerance); },
              ThrowsMessage<InputError>(AllOf(HasSubstr("H is not Hamiltonian"),
                                              HasSubstr("1.00e-06 at row 1, column 4"),
                                              HasSubstr("--structure-tolerance"))));
  const RealMatrix accepted = require_structure(h, Structure::hamiltonian, "H", 1e-5);
  EXPECT_EQ(accepted(0, 3), 5e-7);
  EXPECT_EQ(accepted(1, 2), 5e-7);
}

TEST(Structure, AGrossDefectNamesTheKindOfProblem) {
  const auto refused = [](const ComplexMatrix& a, Structure wanted, const char* kind) {
    EXPECT_THAT(
        [&] { require_structure(a, wanted, "A", default_structure_tolerance); },
        ThrowsMessage<InputError>(AllOf(HasSubstr(kind), testing::Not(HasSubstr("--structure-tolerance")))));
  };
  refused(imposed(Structure::skew_symmetric, 4), Structure::symmetric, "anti-palindromic");
  refused(imposed(Structure::symmetric, 4), Structure::skew_symmetric, "damping matrix");
  refused(imposed(Structure::hermitian, 4), Structure::symmetric, "It is Hermitian");
  refused(imposed(Structure::skew_hamiltonian, 4), Structure::hamiltonian, "It is skew-Hamiltonian");
  refused(test::random_matrix<Complex>(4, 4, 1), Structure::symmetric, "assumes no structure");
}

TEST(Structure, BadSizesAndValuesAreNamed) {
  const auto refused = [](const RealMatrix& a, double tolerance, const char* naming) {
    EXPECT_THAT([&] { require_structure(a, Structure::hamiltonian, "H", tolerance); },
                ThrowsMessage<InputError>(HasSubstr(naming)));
  };
  refused(RealMatrix::Zero(2, 4), 0, "square");
  refused(RealMatrix::Zero(3, 3), 0, "even");
  refused(RealMatrix::Constant(2, 2, infinity), 0, "row 1, column 1 is not finite");
  refused(unit_j(1), -1, "from 0 up");
  EXPECT_THROW(require_same_size(unit_j(1), "A", unit_j(2), "E"), InputError);
  EXPECT_THROW(require_size(unit_j(1), "B", {2, 3}, "to match A"), InputError);
}

}  // namespace
}  // namespace isotrope
