/// isotrope eig product.
#include "dense_command.hpp"
#include "isotrope/structured/product.hpp"
#include "matrix_input.hpp"

namespace isotrope::program {
namespace {

class EigProduct : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {{"FACTORS", &files_, "The square matrices A1 … Ak, real or complex"},
            {"--signs SIGNS", &signs_, "One + or - for each factor, as in --signs=+-+; a - inverts it"},
            vectors_argument(vectors_),
            estimates_argument(estimates_),
            balance_argument(no_balance_)};
  }

  Outcome run(Context& context) override {
    const ProductOptions options{exponents(), !vectors_.empty(), !no_balance_, estimates_};
    std::vector<std::pair<std::string, std::string>> names;
    for (const std::string& file : files_) names.emplace_back(fmt::format("A{}", names.size() + 1), file);
    const double copies = (options.vectors ? 13.0 : 3.0) * static_cast<double>(files_.size());
    return std::visit(
        [&](const auto& factors) {
          return finish(context, factors[0].rows(),
                        solve_naming(context, names, [&] { return product_eigenvalues(factors, options); }));
        },
        read_matrices(context, files_, copies));
  }

 private:
  [[nodiscard]] std::vector<int> exponents() const {
    if (signs_.empty()) return {};
    if (signs_.size() != files_.size() || signs_.find_first_not_of("+-") != std::string::npos)
      throw InputError(
          fmt::format("--signs={} must have one + or - for each of the {} factors", signs_, files_.size()));
    std::vector<int> result;
    for (const char sign : signs_) result.push_back(sign == '+' ? 1 : -1);
    return result;
  }

  [[nodiscard]] Outcome finish(Context& context, Index order, const ProductSpectrum& spectrum) const {
    write_result(context, vectors_, spectrum.vectors);
    Outcome outcome = spectrum_outcome({"product", order, "periodic-qz"}, spectrum);
    outcome.json["mantissas"] = to_json(spectrum.mantissas);
    outcome.json["powers"] = spectrum.powers;
    for (std::size_t i = 0; i < spectrum.values.size(); ++i) {
      const Complex mantissa = spectrum.mantissas[i];
      if (mantissa == 0.0 || std::isnormal(std::abs(spectrum.values[i]))) continue;
      outcome.text += fmt::format("eigenvalue {} is ({:.16f} {:+.16f}i) × 2^{}\n", i + 1, mantissa.real(),
                                  mantissa.imag(), spectrum.powers[i]);
    }
    return outcome;
  }

  std::vector<std::string> files_;
  std::string signs_;
  std::string vectors_;
  bool estimates_ = false;
  bool no_balance_ = false;
};

const Registration<EigProduct> eig_product_command("eig product",
                                                   "A1^s1 ⋯ Ak^sk with exponents ±1, never multiplied out");

}  // namespace
}  // namespace isotrope::program
