#pragma once

// Makes the verdict pins outputs, showing "no result".
void pins_start(void);
