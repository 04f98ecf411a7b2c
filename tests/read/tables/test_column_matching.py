import pytest

from stochdom_core import InputError
from tests.read.samples import numbers_in, studies_in

ROW = "A,27,8,16,29,4,25"
EXPECTED = [(27, 8, 16, 29, 4, 25)]


def reversed_columns(line):
    return ",".join(line.split(",")[::-1])


@pytest.mark.parametrize(
    "header",
    [
        "study,m1i,sd1i,n1i,m2i,sd2i,n2i",
        "study,Me,Se,Ne,Mc,Sc,Nc",
        "Name,Mean 1,SD 1,Total 1,Mean 2,SD 2,Total 2",
        "Study,Experimental mean,Experimental SD,Experimental N,Control mean,Control SD,Control N",
        "study,Tm,Tsd,Tn,Cm,Csd,Cn",
        "study,MeanTreatment,SDTreatment,NTreatment,MeanControl,SDControl,NControl",
        "study,M.treatment,SD.treatment,N.treatment,M.control,SD.control,N.control",
        "id,intervention_mean,intervention_std,intervention_group_size,mean_placebo,std_placebo,n_placebo",
        "STUDY,MEAN_AMLO,SD_AMLO,N_AMLO,MEAN_PLAC,SD_PLAC,N_PLAC",
        "study,mean_arm1,sd_arm1,n_arm1,mean_arm2,sd_arm2,n_arm2",
    ],
)
def test_headers_by_meaning_in_any_order(header):
    assert numbers_in(f"{header}\n{ROW}") == EXPECTED
    assert numbers_in(f"{reversed_columns(header)}\n{reversed_columns(ROW)}") == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "study,mean_t,se_t,n_t,mean_c,se_c,n_c\nA,27,2,16,29,0.8,25",
        "study,mean_t,se_t,n_t,mean_c,se_c,n_c,SE\nA,27,2,16,29,0.8,25,9",
        "study,mean_t,var_t,n_t,mean_c,var_c,n_c\nA,27,64,16,29,16,25",
        "study,Treatment mean (SD),Treatment n,Control mean (SD),Control n\nA,27 (8),16,29 ± 4,25",
        f",Treatment,,,Control,,\nStudy,Mean,SD,N,Mean,SD,N\n{ROW}",
        "study,arm,mi,sdi,ni\nA,placebo,29,4,25\nA,metformin,27,8,16",
        f"study,mean_t,sd_t,n_t,mean_c,sd_c,n_c,Mean,Variance,SE,sd_total,std_mean_diff\n{ROW},1,2,3,4,5",
        "study,baseline_mean_t,baseline_sd_t,baseline_mean_c,baseline_sd_c,mean_t,sd_t,n_t,mean_c,sd_c,n_c"
        "\nA,1,2,3,4,27,8,16,29,4,25",
    ],
)
def test_other_shapes(text):
    assert numbers_in(text) == EXPECTED


def test_numbered_arms_are_said_aloud_and_can_be_swapped():
    text = f"study,m1i,sd1i,n1i,m2i,sd2i,n2i\n{ROW}"
    assert "“m1i” is taken as the treatment" in studies_in(text).warnings[0]
    assert numbers_in(text, swap=True) == [(29, 4, 25, 27, 8, 16)]


def test_what_cannot_be_matched_is_asked_for_and_can_be_given():
    text = f"study,p,q,r,x,y,z\n{ROW}"
    with pytest.raises(InputError, match="Choose the columns for: treatment mean"):
        studies_in(text)
    columns = {"mean_t": "p", "sd_t": "C", "n_t": "4", "mean_c": "x", "sd_c": "y", "n_c": "z"}
    assert numbers_in(text, columns=columns) == EXPECTED
    assert numbers_in(text, columns=columns, spread="se") == [(27, 32, 16, 29, 20, 25)]


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("study,mean_t,sd_t,n,mean_c,sd_c,x", "each group's size in “n”"),
        ("study,age_mean_t,age_sd_t,n_t,age_mean_c,age_sd_c,n_c", "describe the people"),
        ("study,pre_mean,pre_sd,pre_n,post_mean,post_sd,post_n", "independent"),
    ],
)
def test_tables_that_must_not_be_analysed(header, cause):
    with pytest.raises(InputError, match=cause):
        studies_in(f"{header}\n{ROW}")
