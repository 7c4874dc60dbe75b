"""The public functions, one module a job: files in, a result out."""
