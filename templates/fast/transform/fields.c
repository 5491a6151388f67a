table_slot slots[TABLE_SLOTS];
int slot_count;
mode_table inside;                /* for a state inside the step */
int knows_end;                    /* `trial` holds the values of end_modes */
double witness_time;              /* at which witness_modes is N of end_modes; else infinite */
mode *start_modes, *end_modes;    /* of the last step */
mode *slow_modes, *witness_modes; /* N at its start, and for its error estimate */
mode *inner_modes, *mismatch_modes, *spare_modes, *kept[KEPT_VECTORS];
