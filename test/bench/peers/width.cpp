// Minimum-zone flatness with CGAL's exact Width_3. Reads whole nanometres from a file, and prints the width in
// millimetres, the milliseconds that it takes, and those when a filtered-kernel hull thins the points first.
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Gmpz.h>
#include <CGAL/Homogeneous.h>
#include <CGAL/Width_3.h>
#include <CGAL/Width_default_traits_3.h>
#include <CGAL/convex_hull_3.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <vector>

using Exact = CGAL::Homogeneous<CGAL::Gmpz>;
using Filtered = CGAL::Exact_predicates_inexact_constructions_kernel;

static double width_mm(const std::vector<Filtered::Point_3> &points) {
  std::vector<Exact::Point_3> exact;
  for (const auto &point : points) exact.emplace_back(long(point.x()), long(point.y()), long(point.z()), 1L);
  CGAL::Width_3<CGAL::Width_default_traits_3<Exact>> width(exact.begin(), exact.end());
  CGAL::Gmpz numerator, denominator;
  width.get_squared_width(numerator, denominator);
  return std::sqrt(CGAL::to_double(numerator) / CGAL::to_double(denominator)) * 1e-6;
}

template <typename Call> static double median_ms(Call call) {
  std::vector<double> times;
  for (int run = 0; run < 7; run++) {
    const auto start = std::chrono::steady_clock::now();
    call();
    times.push_back(std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
  }
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

int main(int, char **arguments) {
  std::vector<Filtered::Point_3> points;
  std::ifstream file(arguments[1]);
  for (double x, y, z; file >> x >> y >> z;) points.emplace_back(x, y, z);
  double value = 0;
  const double plain = median_ms([&] { value = width_mm(points); });
  const double thinned = median_ms([&] {
    std::vector<Filtered::Point_3> corners;
    CGAL::extreme_points_3(points, std::back_inserter(corners));
    width_mm(corners);
  });
  std::printf("%.12f %f %f\n", value, plain, thinned);
}
