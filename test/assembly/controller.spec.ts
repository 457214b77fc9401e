// One entry, since as-pect compiles each entry by itself.
import "./math.specs";
import "./screen.specs";
import "./solve.specs";
import "./filter.specs";
import "./link.specs";
