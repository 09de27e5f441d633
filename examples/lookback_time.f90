! The time since light left a source at redshift z, in units of the Hubble time, for three flat universes at once.
program lookback_time
  use, intrinsic :: iso_fortran_env, only: real64
  use antideriv
  implicit none
  type(antideriv_integrand) :: rate
  real(real64) :: inputs(3, 3), times(1, 3)
  integer :: i

  call rate%parse("1/((1+z) sqrt(matter (1+z)^3 + 1 - matter))", parameters="matter")
  do i = 1, 3
    inputs(:, i) = [0.125_real64*(i + 1), 0.0_real64, 2.0_real64]  ! The parameter, from and to.
  end do
  call rate%sweep(inputs, times)
  print "('matter ', f5.3, ': ', f17.15)", (inputs(1, i), times(1, i), i=1, 3)
  call rate%free()
end program
