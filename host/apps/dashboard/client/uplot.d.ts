// The server gives the installed package's module under this name.
import uPlot from "uplot";

export default uPlot;
