! Each procedure of the Fortran module, against a formula.
program module_test
  use, intrinsic :: iso_c_binding, only: c_int, dp => c_double
  use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
  use antideriv
  implicit none
  type(antideriv_integrand) :: f
  type(antideriv_antiderivative) :: prepared
  real(dp) :: value, estimate, values(5), table(4, 2), answers(1, 2)
  complex(dp) :: parts(1)
  integer(c_int) :: statuses(1, 2)
  integer :: status
  character(:), allocatable :: text, other
  character(30) :: padded = "(a+x)^m"

  call f%parse(padded, parameters="a, m")
  call f%integrate(0.0_dp, 3.0_dp, value, [1.0_dp, -0.5_dp], estimate=estimate)
  call expect("a value", near([value], [2.0_dp]) .and. estimate < 1e-13_dp)
  call f%integrate(-2.0_dp, 3.0_dp, parts(1), [1.0_dp, -0.5_dp])
  call expect("a complex value", near([parts%re, parts%im], [4.0_dp, -2.0_dp]))
  call f%integrate(-2.0_dp, 3.0_dp, value, [1.0_dp, -1.0_dp], principal_value=.true.)
  call expect("a principal value", near([value], [log(4.0_dp)]))
  call f%gradient(0.0_dp, 3.0_dp, values, [1.0_dp, -0.5_dp])
  call expect("a gradient", near(values, [2.0_dp, -0.5_dp, 4*log(4.0_dp) - 4, -1.0_dp, 0.5_dp]))
  call f%inverse(0.0_dp, 9.0_dp, 2.0_dp, value, [1.0_dp, -0.5_dp])
  call expect("an inverse", near([value], [3.0_dp]))

  table = reshape([1, -1, 0, 1, 0, -1, 0, 1], shape(table))
  call f%sweep(table, answers, statuses=statuses, status=status)
  call expect("a sweep", near(answers(:, 1), [log(2.0_dp)]) .and. ieee_is_nan(answers(1, 2)))
  call expect("its statuses", status == antideriv_divergent .and. all(statuses(1, :) == [0, status]))
  call expect("its message", index(antideriv_message(), "diverges") > 0)
  call f%integrate(0.0_dp, 1.0_dp, value, [1.0_dp], status=status)
  call expect("too few parameters", status == antideriv_domain .and. ieee_is_nan(value))
  call expect("their message", index(antideriv_message(), "size") > 0)

  call f%prepare(0.0_dp, 9.0_dp, prepared, [1.0_dp, -0.5_dp])
  call prepared%evaluate([3.0_dp, 8.0_dp], values(1:3:2))
  call expect("an antiderivative", near(values(1:3:2), [2.0_dp, 4.0_dp]))
  call prepared%invert([2.0_dp], values(:1))
  call expect("its inverse", near(values(:1), [3.0_dp]))
  call prepared%free()

  call f%parse("exp(-t)", factors="1, t^2")
  call f%integrate(0.0_dp, 90.0_dp, values(:2))
  call expect("a family", near(values(:2), [1.0_dp, 2.0_dp]))
  call f%parse("(1+x", status=status)
  call expect("bad text", status == antideriv_syntax)
  call f%integrate(0.0_dp, 1.0_dp, value, status=status)
  call expect("no integrand", status == antideriv_domain)
  call f%free()

  call antideriv_function("hyp2f1", reshape([1.0_dp, 1.0_dp, 2.0_dp, -1.0_dp], [4, 1]), values(:1))
  call expect("a function", near(values(:1), [log(2.0_dp)]))
  call antideriv_function("hyp2f1", reshape([complex(dp) :: 1, 1, 2, (0, 1)], [4, 1]), parts)
  call expect("a complex function", near([parts%re, parts%im], [atan(1.0_dp), log(2.0_dp)/2]))
  call antideriv_prove("4/(1+x^2)", "0", "1", 21, text)
  call expect("proved digits", text == "3.14159265358979323846")
  call antideriv_reduce("1/sqrt(1-x^2)", text, other)
  call expect("a formula", text == "asin(x)" .and. index(other, "-1 to 1") > 0)
  deallocate (text, other)

contains

  logical function near(got, wanted)
    real(dp), intent(in) :: got(:), wanted(:)
    near = all(abs(got - wanted) < 1e-14_dp)
  end function

  subroutine expect(what, holds)
    character(*), intent(in) :: what
    logical, intent(in) :: holds
    if (.not. holds) error stop what
  end subroutine

end program
