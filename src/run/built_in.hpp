#pragma once

namespace meritsweep {

/// The release, and after a + a digest of the sources that compute results.
extern const char* const program_version;

/// The text of slurm/requeue.sbatch.
extern const char* const requeue_script;

}  // namespace meritsweep
