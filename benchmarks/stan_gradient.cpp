// Times a Stan program: stan_gradient DATA.json < POINT. Prints the seconds, the density and its gradient.
#include "program.hpp"

#include <stan/io/json/json_data.hpp>
#include <stan/model/log_prob_grad.hpp>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>

int main(int, char** arguments) {
  std::ifstream file(arguments[1]);
  stan::json::json_data data(file);
  stan_model model(data);
  Eigen::VectorXd point(model.num_params_r()), gradient;
  for (double& value : point) std::cin >> value;

  double density = 0;
  std::vector<double> seconds;
  for (int repeat = 0; repeat < 21; ++repeat) {
    auto began = std::chrono::steady_clock::now();
    density = stan::model::log_prob_grad<true, false>(model, point, gradient);
    seconds.push_back(std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
  }
  std::sort(seconds.begin(), seconds.end());
  std::cout.precision(17);
  std::cout << seconds[seconds.size() / 2] << ' ' << density << ' ' << gradient.transpose() << std::endl;
  std::cin >> density;  // stays until its memory has been read
}
