// Days are positions in one calendar, and every range includes both its ends.
int<lower=1> locations;
int<lower=1> bands;
int<lower=0, upper=bands> children; // the youngest bands, whose contacts follow schools and not mobility
int<lower=1> days;
array[locations] int<lower=1, upper=days> first_day;
array[locations] int<lower=1, upper=days> last_day;
array[locations] row_vector<lower=0>[bands] population;

// Contacts in four regimes: weekday and weekend with schools open, then with schools shut.
array[locations, 4] matrix<lower=0>[bands, bands] contacts;
array[locations, days] int<lower=1, upper=4> regime;
vector<lower=0>[locations] mean_contacts;

// Mobility: the logs of the base, eased and upswing components, and which time effect holds on each day.
int<lower=1> mobility_bands;
array[locations, 3] matrix[days, mobility_bands] log_mobility;
array[locations, bands] int<lower=1, upper=mobility_bands> mobility_band;
int<lower=1> periods;
array[days] int<lower=1, upper=periods> time_period;

// Seeding, and delays from one day upwards.
int<lower=1> seed_days;
row_vector<lower=0>[bands] seed_share;
int<lower=1> generation_days;
row_vector<lower=0>[generation_days] generation_time;
int<lower=1> death_days;
vector<lower=0>[death_days] death_delay;

// Reported deaths, in the order of their locations. Their days count from the location's first.
int<lower=0> observations;
array[locations + 1] int<lower=1> first_observation;
array[observations, 2] int<lower=0> observed_deaths;
array[observations, 2] int<lower=1, upper=days> observed_days;
array[observations, 2] int<lower=1, upper=bands> observed_bands;

// For each effect, 1 in the bands to which it applies.
int<lower=0> susceptibility_groups;
array[susceptibility_groups] row_vector[bands] susceptibility_bands;
int<lower=0> ifr_groups;
array[ifr_groups] row_vector[bands] ifr_effect_bands;
row_vector[bands] ifr_excess_bands;

// The priors' constants. A pair is a mean and a standard deviation.
real<lower=0> r0_mean;
real<lower=0> r0_scale_sd;
vector[2] log_seed_prior;
array[susceptibility_groups] vector[2] log_susceptibility_prior;
vector[2] eased_mean_prior;
real<lower=0> eased_scale_rate;
vector[2] upswing_mean_prior;
real<lower=0> upswing_scale_rate;
real<lower=0> first_time_effect_sd;
real<lower=0> time_scale_rate;
vector[bands] ifr_log_mean;
vector<lower=0>[bands] ifr_log_sd;
real<lower=0> ifr_scale_rate;
real<lower=0> ifr_excess_rate_rate;
real<lower=0> dispersion_sd;
