/* The tables behind vocabulary.c, which alone includes this file. Tables of
 * names stand in ASCII order, for the search. */

#define NEVER 0
#define BARE PWU_BARE
#define SMALL (PWU_BARE | PWU_SUBMULTIPLES)
#define LARGE (PWU_BARE | PWU_MULTIPLES)
#define ANY (PWU_BARE | PWU_SUBMULTIPLES | PWU_MULTIPLES)

// clang-format off
#define EXACTLY(digits, decade) {digits, 1, decade, 0}
#define TEN_TO(decade) EXACTLY(1, decade)
#define ONE TEN_TO(0)
#define PI_OVER(divisor) {1, divisor, 0, 1}

#define KG(power) {PWU_MASS, power}
#define M(power) {PWU_LENGTH, power}
#define S(power) {PWU_TIME, power}
#define A(power) {PWU_CURRENT, power}
#define CD(power) {PWU_LUMINOUS_INTENSITY, power}
#define RAD(power) {PWU_ANGLE, power}
#define OF(dimension) {PWU_##dimension, 1}

/* Paper I, Tables 5 and 6. The light year is c times a Julian year. To the wcslib
 * dialect, ct, ph and pix are aliases. */
static const pwu_unit_row UNITS[] = {
    /* name      fits   wcslib size                   dimensions */
    {"A",        ANY,   ANY,   ONE,                   {A(1)}},
    {"AU",       BARE,  ANY,   EXACTLY(149598, 6),    {M(1)}},
    {"Angstrom", BARE,  ANY,   TEN_TO(-10),           {M(1)}},
    {"C",        ANY,   ANY,   ONE,                   {S(1), A(1)}},
    {"Crab",     NEVER, ANY,   ONE,                   {OF(CRAB)}},
    {"D",        BARE,  BARE,  {1, 3, -29, 0},        {M(1), S(1), A(1)}},
    {"F",        ANY,   ANY,   ONE,                   {KG(-1), M(-2), S(4), A(2)}},
    {"G",        ANY,   ANY,   TEN_TO(-4),            {KG(1), S(-2), A(-1)}},
    {"H",        ANY,   ANY,   ONE,                   {KG(1), M(2), S(-2), A(-2)}},
    {"Hz",       ANY,   ANY,   ONE,                   {S(-1)}},
    {"J",        ANY,   ANY,   ONE,                   {KG(1), M(2), S(-2)}},
    {"Jy",       ANY,   ANY,   TEN_TO(-26),           {KG(1), S(-2)}},
    {"K",        ANY,   ANY,   ONE,                   {OF(TEMPERATURE)}},
    {"N",        ANY,   ANY,   ONE,                   {KG(1), M(1), S(-2)}},
    {"Ohm",      ANY,   ANY,   ONE,                   {KG(1), M(2), S(-3), A(-2)}},
    {"Pa",       ANY,   ANY,   ONE,                   {KG(1), M(-1), S(-2)}},
    {"R",        ANY,   ANY,   {1, 4, 10, -1},        {OF(COUNT), M(-2), S(-1), RAD(-2)}},
    {"Ry",       BARE,  ANY,   EXACTLY(13605692.0 * 16021765, -32), {KG(1), M(2), S(-2)}},
    {"S",        ANY,   ANY,   ONE,                   {KG(-1), M(-2), S(3), A(2)}},
    {"Sun",      BARE,  ANY,   ONE,                   {OF(SOLAR)}},
    {"T",        ANY,   ANY,   ONE,                   {KG(1), S(-2), A(-1)}},
    {"V",        ANY,   ANY,   ONE,                   {KG(1), M(2), S(-3), A(-1)}},
    {"W",        ANY,   ANY,   ONE,                   {KG(1), M(2), S(-3)}},
    {"Wb",       ANY,   ANY,   ONE,                   {KG(1), M(2), S(-2), A(-1)}},
    {"a",        ANY,   LARGE, EXACTLY(31557600, 0),  {S(1)}},
    {"adu",      BARE,  LARGE, ONE,                   {OF(COUNT)}},
    {"arcmin",   BARE,  LARGE, PI_OVER(10800),        {RAD(1)}},
    {"arcsec",   BARE,  LARGE, PI_OVER(648000),       {RAD(1)}},
    {"barn",     ANY,   ANY,   TEN_TO(-28),           {M(2)}},
    {"beam",     BARE,  BARE,  ONE,                   {OF(BEAM)}},
    {"bin",      BARE,  BARE,  ONE,                   {OF(BIN)}},
    {"bit",      ANY,   LARGE, ONE,                   {OF(BIT)}},
    {"byte",     ANY,   LARGE, EXACTLY(8, 0),         {OF(BIT)}},
    {"cd",       ANY,   ANY,   ONE,                   {CD(1)}},
    {"chan",     BARE,  BARE,  ONE,                   {OF(BIN)}},
    {"count",    BARE,  BARE,  ONE,                   {OF(COUNT)}},
    {"ct",       BARE,  NEVER, ONE,                   {OF(COUNT)}},
    {"cy",       NEVER, BARE,  EXACTLY(31557600, 2),  {S(1)}},
    {"d",        BARE,  BARE,  EXACTLY(86400, 0),     {S(1)}},
    {"deg",      BARE,  BARE,  PI_OVER(180),          {RAD(1)}},
    {"eV",       ANY,   ANY,   EXACTLY(16021765, -26), {KG(1), M(2), S(-2)}},
    {"erg",      BARE,  BARE,  TEN_TO(-7),            {KG(1), M(2), S(-2)}},
    {"g",        ANY,   ANY,   TEN_TO(-3),            {KG(1)}},
    {"h",        BARE,  BARE,  EXACTLY(3600, 0),      {S(1)}},
    {"lm",       ANY,   ANY,   ONE,                   {CD(1), RAD(2)}},
    {"lx",       ANY,   ANY,   ONE,                   {CD(1), RAD(2), M(-2)}},
    {"lyr",      BARE,  BARE,  EXACTLY(299792458.0 * 315576, 2), {M(1)}},
    {"m",        ANY,   ANY,   ONE,                   {M(1)}},
    {"mag",      ANY,   SMALL, ONE,                   {OF(MAGNITUDE)}},
    {"mas",      BARE,  ANY,   PI_OVER(648000000),    {RAD(1)}},
    {"min",      BARE,  ANY,   EXACTLY(60, 0),        {S(1)}},
    {"mol",      ANY,   ANY,   ONE,                   {OF(AMOUNT)}},
    {"pc",       ANY,   LARGE, EXACTLY(30857, 12),    {M(1)}},
    {"ph",       BARE,  NEVER, ONE,                   {OF(COUNT)}},
    {"photon",   BARE,  BARE,  ONE,                   {OF(COUNT)}},
    {"pix",      BARE,  NEVER, ONE,                   {OF(PIXEL)}},
    {"pixel",    BARE,  BARE,  ONE,                   {OF(PIXEL)}},
    {"rad",      ANY,   ANY,   ONE,                   {RAD(1)}},
    {"s",        ANY,   ANY,   ONE,                   {S(1)}},
    {"solLum",   BARE,  ANY,   EXACTLY(38268, 22),    {KG(1), M(2), S(-3)}},
    {"solMass",  BARE,  ANY,   EXACTLY(19891, 26),    {KG(1)}},
    {"solRad",   BARE,  ANY,   EXACTLY(69599, 4),     {M(1)}},
    {"sr",       ANY,   ANY,   ONE,                   {RAD(2)}},
    {"turn",     NEVER, BARE,  {2, 1, 0, 1},          {RAD(1)}},
    {"u",        BARE,  BARE,  EXACTLY(16605387, -34), {KG(1)}},
    {"voxel",    BARE,  BARE,  ONE,                   {OF(VOXEL)}},
    {"yr",       ANY,   LARGE, EXACTLY(31557600, 0),  {S(1)}},
};

/* For PWU_CODATA2022: IAU 2012 Resolution B2, IAU 2015 Resolutions B2 and B3, and
 * CODATA 2022. The solar mass is the nominal GM over G, and Ry is R_inf h c. */
static const struct {
    char name[PWU_NAME_SIZE];
    pwu_size size;
} MODERN_SIZES[] = {
    {"AU",      EXACTLY(149597870700, 0)},
    {"Ry",      EXACTLY(2179872361102989, -33)},
    {"eV",      EXACTLY(1602176634, -28)},
    {"pc",      {1495978707.0 * 648, 1, 5, -1}},
    {"solLum",  EXACTLY(3828, 23)},
    {"solMass", {13271244, 667430, 29, 0}},
    {"solRad",  EXACTLY(6957, 5)},
    {"u",       EXACTLY(166053906892, -38)},
};

/* Paper I, Table 4, by letter. The one prefix of two letters, da, is 1. */
static const int8_t PREFIX_DECADES[128] = {
    ['d'] = -1,  ['c'] = -2,  ['m'] = -3,  ['u'] = -6,  ['n'] = -9,
    ['p'] = -12, ['f'] = -15, ['a'] = -18, ['z'] = -21, ['y'] = -24,
    ['h'] = 2,   ['k'] = 3,   ['M'] = 6,   ['G'] = 9,   ['T'] = 12,
    ['P'] = 15,  ['E'] = 18,  ['Z'] = 21,  ['Y'] = 24,
};
// clang-format on

/* The wcslib dialect's: alias, standard name, and whether it takes prefixes. */
static const pwu_alias_row ALIASES[] = {
    {"ARCMIN", "arcmin", false},
    {"ARCMINS", "arcmin", false},
    {"ARCSEC", "arcsec", false},
    {"ARCSECS", "arcsec", false},
    {"Angstroms", "Angstrom", false},
    {"BEAM", "beam", false},
    {"Byte", "byte", true},
    {"DAY", "d", false},
    {"DAYS", "d", false},
    {"DEG", "deg", false},
    {"DEGREE", "deg", false},
    {"DEGREES", "deg", false},
    {"Deg", "deg", false},
    {"Degree", "deg", false},
    {"Degrees", "deg", false},
    {"GHZ", "GHz", false},
    {"HR", "h", false},
    {"HZ", "Hz", false},
    {"JY", "Jy", false},
    {"KELVIN", "K", false},
    {"KELVINS", "K", false},
    {"KHZ", "kHz", false},
    {"KM", "km", false},
    {"Kelvin", "K", false},
    {"Kelvins", "K", false},
    {"M", "m", false},
    {"METER", "m", false},
    {"METERS", "m", false},
    {"METRE", "m", false},
    {"METRES", "m", false},
    {"MHZ", "MHz", false},
    {"MIN", "min", false},
    {"PASCAL", "Pa", false},
    {"PASCALS", "Pa", false},
    {"PIXEL", "pixel", false},
    {"PIXELS", "pixel", false},
    {"Pascal", "Pa", false},
    {"Pascals", "Pa", false},
    {"RAD", "rad", false},
    {"RADIAN", "rad", false},
    {"RADIANS", "rad", false},
    {"SEC", "s", false},
    {"SECOND", "s", false},
    {"SECONDS", "s", false},
    {"VOLT", "V", false},
    {"VOLTS", "V", false},
    {"Volt", "V", false},
    {"Volts", "V", false},
    {"YEAR", "yr", false},
    {"YEARS", "yr", false},
    {"YR", "yr", false},
    {"angstrom", "Angstrom", true},
    {"angstroms", "Angstrom", false},
    {"arcmins", "arcmin", false},
    {"arcsecs", "arcsec", false},
    {"ct", "count", false},
    {"day", "d", false},
    {"days", "d", false},
    {"degree", "deg", false},
    {"degrees", "deg", false},
    {"hr", "h", false},
    {"hz", "Hz", false},
    {"kelvin", "K", false},
    {"kelvins", "K", false},
    {"meter", "m", false},
    {"meters", "m", false},
    {"metre", "m", false},
    {"metres", "m", false},
    {"ohm", "Ohm", true},
    {"pascal", "Pa", false},
    {"pascals", "Pa", false},
    {"ph", "photon", false},
    {"pix", "pixel", false},
    {"pixels", "pixel", false},
    {"radian", "rad", false},
    {"radians", "rad", false},
    {"sec", "s", false},
    {"second", "s", false},
    {"seconds", "s", false},
    {"volt", "V", false},
    {"volts", "V", false},
    {"year", "yr", false},
    {"years", "yr", false},
};

static const pwu_function_row FUNCTIONS[] = {
    {"sqrt", PWU_FUNCTION_NONE, true},  {"log", PWU_FUNCTION_LOG, true},
    {"ln", PWU_FUNCTION_LN, true},      {"exp", PWU_FUNCTION_EXP, true},
    {"sin", PWU_FUNCTION_NONE, false},  {"cos", PWU_FUNCTION_NONE, false},
    {"tan", PWU_FUNCTION_NONE, false},  {"asin", PWU_FUNCTION_NONE, false},
    {"acos", PWU_FUNCTION_NONE, false}, {"atan", PWU_FUNCTION_NONE, false},
    {"sinh", PWU_FUNCTION_NONE, false}, {"cosh", PWU_FUNCTION_NONE, false},
    {"tanh", PWU_FUNCTION_NONE, false},
};
